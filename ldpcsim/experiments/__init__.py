"""Experiments as ``ldpcsim run experiment=...`` runs them: the built-in ones, and your own YAML files."""

from typing import TYPE_CHECKING

from ldpcsim._base import lazy_front

if TYPE_CHECKING:
    from ldpcsim.experiments._experiments import curves, names, run
    from ldpcsim.experiments._failures import Failures
    from ldpcsim.experiments._figure import check_plot, write_latex_table, write_waterfall
    from ldpcsim.experiments._folders import in_folder
    from ldpcsim.experiments._jobs import BuildCache, Config, Job
    from ldpcsim.experiments._outputs import SLOW_IMPORTS, write_config, write_results
    from ldpcsim.experiments._plot_ahead import check_plot_ahead
    from ldpcsim.experiments._sweep import afterwards, checked_jobs, grouped_by_folder, run_here
    from ldpcsim.experiments._thresholds import thresholds
else:
    __getattr__, __dir__ = lazy_front(__name__)

# Names above that are not listed here are for ldpcsim's own packages, and may change.
__all__ = ["curves", "names", "run", "thresholds"]
