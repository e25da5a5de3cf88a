cookers: 3
levels: 5  # evenly spaced about the mean density, 0.8 deviations apart when there are five
shortest_window: 4  # periods
longest_window: 12
compulsory_share: 0.8  # of the hidden plan's areas whose window closes before the last period
uneven: false  # one cooker takes an area more and one an area fewer, and 4% of the loads are down
