"""The gas and energy balances, recomputed from the fields at every step."""

import numpy as np

from femthaw._problem.case import Case, heat_of_fusion
from femthaw._result.outcome import Budget
from femthaw._solver.batch import Batch


class Ledger:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._first_sensible: float | None = None
        self._gas_imbalance = self._energy_imbalance = self._largest_term = 0.0
        # The front's travel and the three heat inflows: before this stage, and up to the last step.
        self._before = np.zeros(4)
        self._latest = np.zeros(4)

    def begin_stage(self, front_jump: float) -> None:
        """`front_jump` is the sliver of a layer that an event has dropped."""
        self._before = self._latest.copy()
        self._before[0] += front_jump

    def add(self, batch: Batch) -> None:
        self._add_energy(batch)
        if "gas" in batch.fields:
            moles = batch.molar_density * batch.widths["gas"]
            if "concentration" in batch.fields:
                moles += batch.widths["concentration"] * batch.means["concentration"]
            imbalance = np.abs(moles / batch.start.total_moles - 1).max()
            self._gas_imbalance = max(self._gas_imbalance, float(imbalance))

    @property
    def budget(self) -> Budget:
        return Budget(self._gas_imbalance, self._energy_imbalance / (self._largest_term or 1.0))

    def _add_energy(self, batch: Batch) -> None:
        sensible = np.array(
            [
                getattr(self._case, name).heat_capacity * batch.widths[name] * batch.means[name]
                for name in batch.start.layers
            ]
        )
        if self._first_sensible is None:
            self._first_sensible = float(sensible[:, 0].sum())
        totals = np.vstack([batch.advance, batch.heat_in.T]) + self._before[:, None]
        self._latest = totals[:, -1].copy()
        totals[0] *= -heat_of_fusion(self._case)
        imbalance = np.abs(sensible.sum(axis=0) - self._first_sensible - totals.sum(axis=0)).max()
        self._energy_imbalance = max(self._energy_imbalance, float(imbalance))
        largest = max(np.abs(totals).max(), np.abs(sensible).max())
        self._largest_term = max(self._largest_term, float(largest))
