about: Cutting sites and supplying mills with logs
everywhere:
  period: The period, counted from 1.
  site: A site that must be cut.
  mill: A mill.
  species: A species of tree.
  log_type: A type of log.
  priority_list: The order in which a harvester tries the log types.
settings:
  capacity_mode: With fixed, a site keeps one category of crew throughout.
  max_active_sites: The most sites that are cut in one period. [sites]
  product_count_exponent: A site's harvest cost is multiplied by its number of products to this power.
  capacity_change_cost_per_m3: For changing a crew's capacity between periods. [money/m³]
  production_loss_cost_per_m3: For capacity that is not used. [money/m³]
  stump_height_m: For working out the yields from sheet stands. [m]
periods:
  about: The horizon, most often in fortnights.
  harvest_capacity_m3: The most that is cut, over all sites. [m³]
  haul_capacity_m3: The most that is hauled. [m³]
  forest_stock_cost_per_m3: For logs at the roadside at the period's end. [money/m³]
  mill_stock_cost_per_m3: For logs in a mill's yard at the period's end. [money/m³]
categories:
  about: The sizes of crew.
  category: A size of crew.
  capacity_m3: What it cuts in a period. [m³]
sites:
  about: The sites. Each is cut whole, in one unbroken run of periods.
  volume_m3: What stands there. [m³]
  harvest_cost_per_m3: For cutting it. [money/m³]
  min_share: The least part of the site that is cut in each period of its run. [0 to 1]
  opening_capacity_m3: If above 0, a crew of this capacity is already there, and goes on. [m³]
yields:
  about: The logs that each list gives. If it has no rows, they are worked out from the last four sheets.
  volume_m3: From bucking all of that species on the site with this list. [m³]
harvest_costs:
  about: Costs that differ by species and list.
  cost_per_m3: In place of the site's own. [money/m³]
committed_lists:
  about: Species on sites whose list is already decided.
forest_stock:
  about: Logs at the roadside when the plan starts.
  volume_m3: What lies there. [m³]
mills:
  about: The mills.
  yard_capacity_m3: The most that its yard holds at the end of a period. [m³]
mill_products:
  about: What each mill takes. With no row, it refuses those logs.
  shortage_cost_per_m3: For demand that is not met. [money/m³]
  haul_factor: Multiplies the route's cost for these logs.
  opening_stock_m3: In its yard when the plan starts. [m³]
demand:
  about: What the mills want. No row means nothing.
  volume_m3: Wanted in the period. [m³]
routes:
  about: The roads. With no row there is none.
  cost_per_m3: For hauling from the site to the mill. [money/m³]
species:
  about: The shape of the stems, for working out yields.
  taper_b2: The coefficient of the taper curve, under 3.
stands:
  about: The trees on each site, with a row for each class of size.
  dbh_cm: Diameter at 1.3 m. [cm]
  height_m: Height of the tree. [m]
  stems: How many there are on the whole site. [trees]
log_types:
  about: The logs that can be cut.
  length_m: Its length, trim included. [m]
  min_top_cm: The least diameter at its thin end. [cm]
priority_lists:
  about: The lists that a harvester can be given.
  rank: The lowest rank is tried first.
