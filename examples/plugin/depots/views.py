"""What the report and the workbook show of a plan."""

from depots.instance import Region
from distopt.plugin import Listing, Tables


def views(region: Region, plan: Tables) -> list[Listing]:
    counts = plan["service"].group_by("depot").aggregate([("customer", "count")]).sort_by("depot")
    table = counts.rename_columns(["depot", "customers"])
    return [Listing("Depots", "How many customers each open depot serves.", table)]
