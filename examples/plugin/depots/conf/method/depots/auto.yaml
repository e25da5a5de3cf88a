defaults:
  - /islands: default
  - _self_

tries: 50  # changes in an iteration
flips: 2.0  # depots that a change opens or closes, on average
islands:
  interval: 5
