about: Harvest teams and log trucks
everywhere:
  period: The period, counted from 1.
  site: A mill, pit, subunit or base.
  assortment: A kind of wood, as in sheet payloads.
  length: A length that it is cut to, as in sheet payloads.
  team: A harvest team.
  schedule: A contractor's kind of shift.
  truck: A type of truck, as in sheet payloads.
settings:
  periods: How many periods are planned, most often months.
  mid_period_moves: Whether a team may move to its next subunit within a period.
  shortage_cost_per_m3: For demand that is not met, where its row gives no cost. [money/m³]
  low_stock_cost_per_m3: For stock below the minimum, in each period, likewise. [money/m³]
  stale_cost_per_m3: For opening stock that is never shipped, where the site gives no cost. [money/m³]
sites:
  about: Every place that a truck may go to.
  kind: A pit stores wood on the way, a subunit is a block of forest, and trucks start from a base.
  unit: Subunits of one planning unit are never worked by two teams at once. Empty means its own.
  clear_by_period: If given, the subunit must be fully cut by the end of this period.
  max_stock_m3: The most that can lie there at the end of a period. [m³]
  loads_per_period: The most truck loads that it can handle. [loads]
  load_minutes: To load a truck there. [min]
  unload_minutes: To unload one. [min]
  holding_cost_per_m3: For wood lying there at the end of a period. [money/m³]
  stale_cost_per_m3: For its opening stock that is never shipped. Empty means the setting. [money/m³]
site_periods:
  about: Seasons, such as the thaw. With no row, a site is open.
  can_harvest: Whether a team can work there.
  can_haul: Whether trucks can get there.
  holding_cost_per_m3: In place of the site's own. [money/m³]
standing:
  about: The wood that can be cut.
  subunit: A site of kind subunit.
  volume_m3: What stands there. [m³]
stocks:
  about: Wood that is already cut when the plan starts.
  volume_m3: What lies there. [m³]
demand:
  about: What the mills use, and the stocks to keep at mills and pits.
  demand_m3: What a mill wants to use in the period. [m³]
  min_stock_m3: What should be in stock at the period's end. [m³]
  shortage_cost_per_m3: For demand that is not met. Empty means the setting. [money/m³]
  low_stock_cost_per_m3: For stock below the minimum. Empty means the setting. [money/m³]
teams:
  about: The harvest teams.
  shortfall_cost_per_m3: For capacity that is not used. Above 0 gives the team priority. [money/m³]
  current_subunit: Where it is working when the plan starts. It finishes there first.
team_periods:
  about: When the teams work. With 0 or no row, a team is off.
  capacity_m3: What it cuts in the period. [m³]
schedules:
  about: The trucking contractors.
  min_hours: The shortest shift. [h]
  max_hours: The longest shift. [h]
  cost_per_hour: For driving, loading and unloading. [money/h]
  idle_cost_per_shift: For a shift that is not used. Above 0 gives the contractor priority. [money]
  base: Where its shifts start and end.
schedule_periods:
  about: When the trucks drive. With no row, they do not.
  shifts: How many shifts the contractor asks for. [shifts]
  base: In place of the schedule's own.
payloads:
  about: What each truck can carry. This sheet also says which assortments and lengths exist.
  truck: A type of truck.
  assortment: A kind of wood.
  length: A length that it is cut to.
  payload_m3: One full load. [m³]
travel:
  about: Driving times, one way. With no row or an empty time, that drive is not allowed.
  origin: From this site.
  destination: To this site.
  loaded_minutes: With a load. [min]
  empty_minutes: Without one. [min]
