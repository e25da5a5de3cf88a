# A Ray cluster that is running already. Its nodes need share no disk with the driver.
name: remote
address: null  # the head's HOST:PORT, or auto on one of its nodes; default: RAY_ADDRESS
wait_seconds: 20  # give up after this long with no worker, or no answer from the head
