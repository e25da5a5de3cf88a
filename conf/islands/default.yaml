# Under method.islands, for every method that runs on islands. A method's file may change them.
count: null  # one for each worker; 4 under iterations=
topology: ring  # ring, torus, complete or none
interval: 10  # iterations between migrations
migrants: 1  # sent to each neighbour
choose: best  # best, random or tournament
place: worst_if_better  # worst, worst_if_better or random
variants: []  # changes to the method's keys, dealt to the islands in turn
