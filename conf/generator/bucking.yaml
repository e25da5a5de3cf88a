scale: 1.0  # multiplies the sites of the size
costs: 1.0  # multiplies every cost
capacity_mode: variable  # or fixed
active_sites: null  # enough for runs of about five periods
exponent: 0.22  # of the number of products, in the cost of harvesting
purity: 1.0  # larger gives sites with fewer species
harvest_room: 1.05  # the year's harvest capacity, over the standing volume
haul_room: 1.35  # a period's haul capacity, over the mean demand; 30% of that in the thaw
thaw_periods: null  # 3 in 26
season: 0.12  # the height of each of a mill's two waves of demand
demand_share: null  # of the standing volume; null draws it from 0.92 to 0.95
demand_draw: 0  # another number gives other mills and demand in the same forest
yields: true  # false leaves table yields out, so that the stand tables count
