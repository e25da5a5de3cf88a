scale: 1.0  # multiplies the periods and the areas of the size
costs: 1.0  # multiplies every cost, by way of the densities
demand_share: 0.97  # of the areas, as far as equal loads of 1 to 7 allow; 0 for none
cookers: 3
levels: 5  # evenly spaced about the mean density, 0.8 deviations apart when there are five
shortest_window: 4  # periods
longest_window: 12
compulsory_share: 0.8  # of the hidden plan's areas whose window closes before the last period
uneven: false  # one cooker takes an area more and one an area fewer, and 4% of the loads are down
