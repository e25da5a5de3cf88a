"""The help texts. They import nothing, so that they come at once."""

OVERVIEW = """\
distopt plans with many searches at once.

Usage: distopt COMMAND [KEY=VALUE ...]

  solve      search for the best plan, and write a run folder
  check      price a plan, and list each rule that it breaks
  generate   write a random instance

Try:  distopt solve instance=example:mill time_limit=20
More: distopt COMMAND --help, distopt --version

Exit status: 0 a plan, 1 no plan or a plan that fails the check, 2 bad input or usage.
"""

COMMANDS = {
    "solve": """\
Usage: distopt solve instance=PATH [KEY=VALUE ...]

  instance=PATH    a folder of CSV or Parquet files, a workbook, or example:NAME
                   (mill, mill-tiny, density, harvest)
  method=auto      the strongest; or one of the papers' own:
                     mill      ga, vns, mip
                     density   restriction, l_heuristic, v_heuristic, mip
                     harvest   branch_and_price, decomposed
  time_limit=60    seconds of search; Ctrl-C ends it early and keeps the best plan
  iterations=N     a fixed amount of work instead: the same plan for any number of workers
  seed=0
  workers=N        default: every usable core
  cluster=local    a private Ray on loopback; or inline, with no Ray
  start=PLAN       continue from a plan: a folder of tables, a workbook or a run folder
  out=DIR          default: runs/INSTANCE-METHOD-TIME
  overwrite=true   replace the results in out
  config=FILE      take keys from a YAML file, such as a run's config.yaml

Stop early, on whichever holds first:
  stop.target=COST  stop.gap=0.05  stop.stagnation_seconds=S  stop.stagnation_iterations=N

A method's own keys start with `method.`, and a run's config.yaml lists them all:
  distopt solve instance=example:mill method=ga method.population=50 method.islands.count=8
""",
    "check": """\
Usage: distopt check instance=PATH plan=PATH

  instance=PATH    a folder of CSV or Parquet files, a workbook, or example:NAME
  plan=PATH        a folder of plan tables, a workbook, or a run folder

Prints the plan's costs and each broken rule. Exits with 1 if there is one.
""",
    "generate": """\
Usage: distopt generate problem=NAME out=PATH [KEY=VALUE ...]

  problem=NAME     mill, density or harvest
  out=PATH         a folder for CSV files, or a file that ends in .xlsx
  size=NAME        tiny, small, or the numbers themselves:
                     mill      m2-t7-k8-s6     machines, periods, grades, sub-periods
                     density   t16-w400-d50    periods, areas, deviation of density
                     harvest   t12-s60-h8-k7   periods, subunits, teams, truck schedules
  seed=0
  overwrite=true   replace the tables in out
  generator.KEY=X  a knob, such as generator.load=0.9
""",
}
