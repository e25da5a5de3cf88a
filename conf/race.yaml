# Under race, for `distopt tune`. A block is an instance with a seed, and all candidates see the same.
sampler: tpe  # tpe, random or qmc
size: 6  # new candidates in each race
first_test: 3  # blocks before a candidate can be dropped
blocks: 12  # at most, for a candidate that is never dropped
survivors: 2  # go on to the next race
level: 0.1  # of the one-sided paired t-test that drops a candidate
test_seeds: 5  # for each instance that is kept out
