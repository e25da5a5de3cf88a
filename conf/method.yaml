# Puts one file of method/ under the key `method`.
defaults:
  - method: ???
