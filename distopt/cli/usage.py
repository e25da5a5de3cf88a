"""The help texts. They import nothing, so that they come at once."""

OVERVIEW = """\
distopt plans with many searches at once.

Usage: distopt COMMAND [KEY=VALUE ...]

  solve      search for the best plan, and write a run folder
  replan     plan again from a period on, keeping the past and changing little
  check      look for faults in an instance, or price a plan and list the rules that it breaks
  generate   write a random instance, as a template for your own
  convert    write an instance as a workbook, or as CSV or Parquet files
  sweep      run many instances, methods, parameters and seeds, and compare them
  tune       find a method's best parameters by racing
  report     write the page of a run or study again
  merge      join studies

Try:  distopt solve instance=example:mill time_limit=20
More: distopt COMMAND --help, distopt --version

Exit status: 0 a plan or a finished study, 1 no plan or a plan that fails the check,
2 bad input or usage.
"""

COMMANDS = {
    "solve": """\
Usage: distopt solve instance=PATH [KEY=VALUE ...]

  instance=PATH    a folder of CSV or Parquet files, a workbook, or example:NAME
                   (mill, mill-tiny, density, harvest, bucking)
  method=auto      the strongest; or one of the papers' own:
                     mill      ga, vns, mip
                     density   restriction, l_heuristic, v_heuristic, mip
                     harvest   branch_and_price, decomposed
                     bucking   cp_mip, cp, mip
  time_limit=60    seconds of search; Ctrl-C ends it early and keeps the best plan
  iterations=N     a fixed amount of work instead: the same plan for any number of workers
  seed=0
  workers=N        default: every usable core
  cluster=local    a private Ray on loopback; inline, with no Ray; or remote, a running cluster
  cluster.address= its head's HOST:PORT; default: RAY_ADDRESS
  start=PLAN       continue from a plan: a folder of tables, a workbook or a run folder
  out=DIR          default: runs/INSTANCE-METHOD-TIME; the same command resumes an unfinished one
  checkpoint_seconds=30
  overwrite=true   replace the results in out
  config=FILE      take keys from a YAML file, such as a run's config.yaml

Stop early, on whichever holds first:
  stop.target=COST  stop.gap=0.05  stop.stagnation_seconds=S  stop.stagnation_iterations=N

A method's own keys start with `method.`, and a run's config.yaml lists them all:
  distopt solve instance=example:mill method=ga method.population=50 method.islands.count=8
""",
    "replan": """\
Usage: distopt replan instance=NEW previous=RUN_DIR now=PERIOD [KEY=VALUE ...]

  instance=PATH    the whole horizon, with the data as it is now
  previous=PATH    a run folder, of a solve or a replan; or a plan
  now=PERIOD       the first period that has not happened
  actuals=PATH     tables of what was measured, where that differs from the plan;
                   or actuals=planned, to take the past as planned whatever the data says
  change_cost=X    the price of each change; default: 0.5% of the cost for changing everything
  max_changes=N
  freeze=N         also hold this many periods from now
  pins=PATH        a table of decisions that must stand, with the columns of changes.csv
  options=N        solve N levels of stability, to choose from

These are as for solve: time_limit, iterations, seed, method, workers, cluster, out, overwrite,
config, stop.KEY and method.KEY.
""",
    "check": """\
Usage: distopt check instance=PATH [plan=PATH]

  instance=PATH    a folder of CSV or Parquet files, a workbook, or example:NAME
  plan=PATH        a folder of plan tables, a workbook, or a run folder

Prints the plan's costs and each broken rule. Exits with 1 if there is one.
With no plan, it checks the instance alone and warns of likely slips.
""",
    "convert": """\
Usage: distopt convert instance=PATH out=PATH [format=parquet] [overwrite=true]

  instance=PATH    a folder of CSV or Parquet files, a workbook, or example:NAME
  out=PATH         a folder, or a workbook that ends in .xlsx, .ods or .xls
  format=csv       for a folder: csv or parquet
  overwrite=true   replace the tables in out
""",
    "generate": """\
Usage: distopt generate problem=NAME out=PATH [KEY=VALUE ...]

  problem=NAME     mill, density, harvest or bucking
  out=PATH         a folder for CSV files, or a workbook that ends in .xlsx, .ods or .xls
  size=NAME        tiny, small, or the numbers themselves:
                     mill      m2-t7-k8-s6     machines, periods, grades, sub-periods
                     density   t16-w400-d50    periods, areas, deviation of density
                     harvest   t12-s60-h8-k7   periods, subunits, teams, truck schedules
                     bucking   s30-e5-l5-m5-t26   sites, species, log types, mills, periods
  scale=1          makes the size so many times as large
  seed=0
  overwrite=true   replace the tables in out
  generator.KEY=X  a knob, such as generator.load=0.9
""",
    "sweep": """\
Usage: distopt sweep instance=A,B [KEY=VALUES ...]
       distopt sweep experiment=NAME [size=quick] [KEY=VALUES ...]

Runs every combination that the study folder lacks, so the same command resumes.
These keys take several values, as in method=auto,mip or seed='range(10)':

  instance=PATH    also a pattern such as 'data/*', example:NAME, or generate:PROBLEM/SIZE
  instance_seed=0  for generated instances, as are the generator.KEY knobs
  method=auto  method.KEY=X  seed=0  time_limit=60  iterations=N  stop.KEY=X
  run_workers=1    workers for each run
  scale.TABLE.COLUMN=0.9   what if a column were scaled; settings.NAME for a setting
  set.TABLE.COLUMN=X       or replaced

These take one:

  experiment=NAME  a published experiment, or your own YAML file; size=quick for a short form
  out=DIR          default: studies/NAME
  workers=N        for all runs together; default: every usable core
  cluster=local    or inline, or remote with cluster.address=HOST:PORT
  timeout=S        kill a run after this long; default: twice its time limit and two minutes
  retry_failed=true
  dry_run=true     list the runs and the expected time
""",
    "tune": """\
Usage: distopt tune instance=A,B,C method=ga time_limit=5 [KEY=VALUE ...]

Races candidates, tests the winner against the defaults, and writes it to best.yaml.
The same command resumes.

  instance=...     as for sweep, with instance_seed=, generator.KEY= and the what-if keys
  test_instance=   for the test alone; default: a third of the instances
  trials=50        candidates, the defaults among them
  space=FILE       the keys to tune and their ranges; default: conf/space/PROBLEM/METHOD.yaml
  method.KEY=X     hold a key at this value
  time_limit=60    for each run; or iterations=N
  seed=0
  race.KEY=X       sampler (tpe, random, qmc),
                   size, first_test, blocks, survivors, level, test_seeds
  out=DIR  workers=N  run_workers=1  cluster=local  timeout=S   as for sweep
""",
    "report": """\
Usage: distopt report run=DIR [baseline=VARIANT] [target=0.01]

  run=DIR            a run folder, a study folder, or one of a study's runs
  baseline=VARIANT   in a study, set the other variants against this one
  target=0.01        in a study, how near the best cost counts as reaching it
""",
    "merge": """\
Usage: distopt merge study=A,B out=DIR

Copies the runs of the studies into DIR, which may be new or one of them, and writes its report.
""",
}
