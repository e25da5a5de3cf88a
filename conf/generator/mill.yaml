scale: 1.0  # multiplies the periods of the size
costs: 1.0  # multiplies every cost
load: null  # demand as a share of capacity; null draws it from 0.65 to 0.85
order_density: 0.5  # the share of periods in which a grade has an order
kraft_share: 0.75  # of the demand; the rest is recycled liner
trend: 0.2  # demand falls from 1 + trend to 1 - trend times its mean
tank_size: 1.0  # scales the room between each tank's limits
loss: 1.0  # scales the tons, hours and money lost in a changeover
max_speed_change_rpm: 1.0
unequal_machines: false  # every other machine is slower, and not all make all grades
