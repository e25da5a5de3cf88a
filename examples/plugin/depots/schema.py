"""The tables. Reading, validation, templates and what-if sweeps all follow from them."""

import math

from distopt.plugin import Column, Reference, Schema, Table

_DEPOT, _CUSTOMER = Column("depot", str), Column("customer", str)
_PLACE = Column("x_km", least=-math.inf), Column("y_km", least=-math.inf)
DEPOTS = Table("depots", key=(_DEPOT,), values=(*_PLACE, Column("rent")), needs_rows=True)
CUSTOMERS = Table("customers", key=(_CUSTOMER,), values=(*_PLACE, Column("tons")), needs_rows=True)
INSTANCE = Schema((DEPOTS, CUSTOMERS), settings=(Column("cost_per_ton_km", default=1.0),))

OPEN = Table("open", key=(_DEPOT,))
SERVICE = Table(
    "service", key=(_CUSTOMER,), values=(_DEPOT,), references=(Reference("open", ("depot",)),)
)
PLAN = Schema((OPEN, SERVICE))
