about: A pulp and paper mill
everywhere:
  period: The period, counted from 1.
  grade: A grade of paper.
  machine: A paper machine.
settings:
  digester_min_rpm: The digester's lowest speed. It never stops. [rpm]
  digester_max_rpm: Its highest speed. [rpm]
  digester_step_rpm: It runs at the lowest speed plus a whole number of these steps. [rpm]
  digester_initial_rpm: Its speed when the plan starts. [rpm]
  digester_max_change_rpm: The largest change from one sub-period to the next. [rpm]
  digester_settle_hours: How long a new speed must be held. [h]
  pulp_t_per_rpm_hour: Virgin pulp from an hour at 1 rpm. [t]
  liquor_m3_per_rpm_hour: Weak liquor from an hour at 1 rpm. [m³]
  recycled_min_t_per_hour: The least that the recycling plant makes. [t/h]
  recycled_max_t_per_hour: The most that it makes. [t/h]
  evaporator_m3_per_hour: The most weak liquor that can be evaporated. [m³/h]
  strong_m3_per_weak_m3: Strong liquor from evaporating 1 m³ of weak. [m³]
  boiler_m3_per_hour: The most strong liquor that can be burned. [m³/h]
  steam_t_per_m3: Steam from burning 1 m³. [t]
  steam_max_t_per_hour: The most steam that may be raised. [t/h]
  steam_value_per_t: What steam is worth. It is taken off the cost. [money/t]
periods:
  about: The horizon, most often in days.
  hours: How long it lasts. [h]
  max_subperiods: Into how many parts it may be cut. Grades and speeds change only between parts.
grades:
  about: The kinds of paper, with their stocks and what it costs to be early or late.
  holding_cost_per_t: For paper in stock at the end of a period. [money/t]
  backlog_cost_per_t: For orders still unmet at the end of a period. [money/t]
  opening_stock_t: In stock when the plan starts. [t]
  opening_backlog_t: Overdue when the plan starts. [t]
machines:
  about: The paper machines. They never stand idle.
  initial_grade: The grade that it is running when the plan starts.
machine_grades:
  about: What each machine can make. With no row, it cannot make the grade.
  t_per_hour: How fast it makes the grade. [t/h]
  virgin_share: Virgin pulp in a ton of the paper. [t/t]
  recycled_share: Recycled pulp in a ton of the paper. [t/t]
  min_lot_t: The least to make after a change to this grade. [t]
changeovers:
  about: Changes of grade. One with no row is allowed and free.
  from_grade: The grade before.
  to_grade: The grade after.
  hours: Time in which no paper is made. [h]
  loss_t: Paper that is spoiled, and still uses pulp. [t]
  cost: For each such change. [money]
demand:
  about: The orders. No row means none.
  demand_t: Due at the end of the period, trim loss included. [t]
tanks:
  about: The four tanks. One with no row holds nothing.
  tank: Which tank.
  minimum: Its lowest level. [t of pulp, m³ of liquor]
  maximum: Its highest level. [t of pulp, m³ of liquor]
  opening: Its level when the plan starts. [t of pulp, m³ of liquor]
