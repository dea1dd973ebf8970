"""Simulation: chains, estimators, the schedule, workers and the store."""

from ldpcsim._base import check_keywords_of
from ldpcsim.simulation._backends.dask import Dask
from ldpcsim.simulation._backends.local import Local
from ldpcsim.simulation._chains.link_counts import transmissions_of
from ldpcsim.simulation._comparing.compare import (
    comparisons,
    gain_table,
    paired_gain,
    paired_ratio,
    powers_of_ten,
    ratio_table,
)
from ldpcsim.simulation._model.curve import CodeSamples, Curve, Prepared, as_json, part_settings, prepare
from ldpcsim.simulation._model.description import CodeFacts, Description, digest, flat_settings
from ldpcsim.simulation._model.setup import Plans, check_memory_ahead
from ldpcsim.simulation._model.stop import Stop, error_rate
from ldpcsim.simulation._own_parts.joining import joined
from ldpcsim.simulation._replay.endings import DECODED, NO_CONVERGENCE, ending_text
from ldpcsim.simulation._replay.replay import (
    Replay,
    choose_curve,
    choose_place,
    endings,
    is_replayed_by_replica,
    replay,
)
from ldpcsim.simulation._results.channel_of_row import channel_of
from ldpcsim.simulation._results.floor import deepest_classes
from ldpcsim.simulation._results.labels import as_text, differing_keys, labels, shown_settings
from ldpcsim.simulation._results.required import NOISE_KEYS, required_at, required_snr
from ldpcsim.simulation._results.table import best_rows, check_curves, is_estimate, write_table
from ldpcsim.simulation._results.wording import counting_words, decoder_words, shared_words, size_words, unusual_words
from ldpcsim.simulation._schedule.campaign import Backend, StoredCampaign, worker_count
from ldpcsim.simulation._schedule.coordinator import Interrupted
from ldpcsim.simulation._schedule.progress import Observer, PointProgress, Progress
from ldpcsim.simulation._simulate import simulate, simulate_curves
from ldpcsim.simulation._store.continuing import AnotherExperiment, check_by_settings
from ldpcsim.simulation._store.folder import Store
from ldpcsim.simulation._store.listing import list_runs
from ldpcsim.simulation._store.lock import is_claimed
from ldpcsim.simulation._store.merging import merge
from ldpcsim.simulation._store.reading import (
    floor_classes,
    floor_table_of,
    histogram_of,
    iteration_histogram,
    load,
    read_results,
    stored_curves,
    table_of,
)
from ldpcsim.simulation._store.saved_curve import read_curves
from ldpcsim.simulation._store.stored_curve import StoredCurve, code_recipe, has_matrix, labelled

# Names above that are not listed here are for ldpcsim's own packages, and may change.
__all__ = [
    "CodeSamples",
    "Curve",
    "Dask",
    "Local",
    "Progress",
    "Stop",
    "endings",
    "floor_classes",
    "iteration_histogram",
    "list_runs",
    "load",
    "merge",
    "paired_gain",
    "paired_ratio",
    "replay",
    "required_snr",
    "simulate",
    "simulate_curves",
    "stored_curves",
]

check_keywords_of(__name__)
