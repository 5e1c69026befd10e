"""The sizes against which thinning measures its errors in the history."""

import numpy as np

from femthaw._arrays import Array, peak
from femthaw._recording.batch import Batch
from femthaw._result.stage import DISSOLVED_GAS, FIRST_FACE, HEAT_FLOWS, HEAT_IN, STORED_HEAT

AMOUNTS = slice(STORED_HEAT, DISSOLVED_GAS + 1)


class HistoryScales:
    def __init__(self, thickness: float) -> None:
        self._thickness, self._amounts = thickness, {STORED_HEAT: 0.0, DISSOLVED_GAS: 0.0}
        self._heat_passed = self._duration = 0.0

    def after(self, batch: Batch) -> Array:
        """The heat flows are held to their mean size, as the largest may be that of a jump."""
        history = batch.history
        for column, before in self._amounts.items():
            self._amounts[column] = max(before, peak(history[:, column]))
        heat = history.T[HEAT_IN].copy()  # in rows, which is faster
        self._heat_passed += np.abs(heat[:, 1:] - heat[:, :-1]).sum()
        self._duration += batch.times[-1] - batch.times[0]
        scales = np.abs(history[-1])
        scales[HEAT_FLOWS] = self._heat_passed / (self._duration or np.inf)
        scales[AMOUNTS], scales[HEAT_IN] = [*self._amounts.values()], np.inf
        scales[FIRST_FACE:] = self._thickness
        scales[scales == 0] = np.inf
        return scales
