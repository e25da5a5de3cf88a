about: Wood for a mill's cookers
areas:
  about: The harvest areas. Each is used whole, and at most once.
  area: A harvest area.
  density_kg_m3: The basic density of its wood. [kg/m³]
  first_period: The first period in which it can be brought in.
  last_period: The last such period.
  use_by: If given, the area must be used, in this period or before.
levels:
  about: The settings at which a cooker can work.
  level: A working level.
  density_kg_m3: The density that it is tuned for. [kg/m³]
demand:
  about: What each cooker takes. With 0 or no row, it is down.
  cooker: A cooker.
  period: The period, counted from 1.
  areas: How many areas it must be fed. [areas]
