"""Yields from stand tables: every size class is bucked with every priority list (section 3.1).

Stems follow the taper curve of Ung, Guo and Fortin (2013). Bark, rot and crooks are ignored.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Tables
from distopt.tables.schema import Dataset

BREAST_HEIGHT = 1.3  # m
Yields = dict[tuple[str, str, str], dict[str, float]]  # site, species and list; log type; m3


@dataclass(frozen=True)
class Stems:
    dbh_cm: Floats
    height_m: Floats
    taper: Floats

    def diameter_cm(self, at: Floats) -> Floats:
        above = (self.height_m - at).clip(0) / (self.height_m - BREAST_HEIGHT)
        return self.dbh_cm * np.sqrt(above * (at / BREAST_HEIGHT) ** (2 - self.taper))

    def volume_below(self, at: Floats) -> Floats:
        height, power = self.height_m, 3 - self.taper
        section = np.pi / 40_000 * self.dbh_cm**2 / (height - BREAST_HEIGHT)
        integral = at**power * (height / power - at / (power + 1))
        return section * BREAST_HEIGHT ** (self.taper - 2) * integral


def buck(stems: Stems, stump: float, logs: Sequence[tuple[float, float]]) -> Floats:
    """The m3 by log and stem. Logs come best first, each as its length and least top diameter."""
    length, least_top = np.transpose(logs)[:, :, None]
    every = np.arange(len(stems.height_m))
    butt, volume = np.full(len(every), stump), np.zeros((len(logs), len(every)))
    while True:
        tops = butt + length
        fits = (tops <= stems.height_m) & (stems.diameter_cm(tops) >= least_top - 1e-9)
        if not fits.any():
            return volume
        log = fits.argmax(axis=0)
        top = np.where(fits.any(axis=0), tops[log, every], butt)
        volume[log, every] += stems.volume_below(top) - stems.volume_below(butt)
        butt = top


def simulate(tables: Tables, stump: float) -> Yields:
    classes = tables["stands"].to_pydict()
    taper = dict(zip(*tables["species"].to_pydict().values(), strict=True))
    stems = Stems(
        np.array(classes["dbh_cm"]),
        np.array(classes["height_m"]),
        np.array([taper[species] for species in classes["species"]]),
    )
    stands: dict[tuple[str, str], int] = {}
    keys = zip(classes["site"], classes["species"], strict=True)
    stand = np.array([stands.setdefault(key, len(stands)) for key in keys], dtype=np.int64)
    sizes = {
        name: (a, b) for name, a, b in zip(*tables["log_types"].to_pydict().values(), strict=True)
    }
    lists = defaultdict(list)
    for row in tables["priority_lists"].sort_by("rank").to_pylist():
        lists[row["priority_list"]].append(row["log_type"])

    yields: Yields = defaultdict(dict)
    for name, log_types in lists.items():
        by_log = buck(stems, stump, [sizes[log_type] for log_type in log_types])
        for log_type, by_stem in zip(log_types, by_log, strict=True):
            is_cut, volume = np.bincount(stand, by_stem) > 0, by_stem * classes["stems"]
            for key, cut, total in zip(stands, is_cut, np.bincount(stand, volume), strict=True):
                if cut:
                    yields[*key, name][log_type] = round(float(total), 3)
    return dict(yields)


def yields_of(dataset: Dataset) -> Yields:
    """Table `yields` wins over the stand tables."""
    table = dataset.tables["yields"]
    if not table.num_rows:
        return simulate(dataset.tables, dataset.settings["stump_height_m"])
    yields: Yields = defaultdict(dict)
    for site, species, name, log_type, volume in zip(*table.to_pydict().values(), strict=True):
        yields[site, species, name][log_type] = volume
    return dict(yields)
