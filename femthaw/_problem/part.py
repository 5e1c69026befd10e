"""What a problem and each of its parts can do."""

import dataclasses
from collections.abc import Iterable
from typing import Any, Self

from femthaw._errors import CaseError, UnitsWarning
from femthaw._problem import checks, notices
from femthaw._spelling import refuse_unknown


class Part:
    """The base of frozen dataclasses that check themselves when they are built."""

    def replace(self, **changes: Any) -> Self:
        """A copy with some arguments changed, checked like a new one."""
        name = type(self).__name__
        known = [key for key in vars(self) if not key.startswith("_")]
        refuse_unknown(f"{'An' if name[0] in 'AEIO' else 'A'} {name}", changes, known, CaseError)
        told = self._doubts_unless_insisted()
        with notices.already_told(told.__contains__):
            return dataclasses.replace(self, **changes)  # type: ignore[type-var]

    def _doubts(self) -> Iterable[str]:
        """A sentence for each figure that seems to be in the wrong unit."""
        return ()

    def _doubts_unless_insisted(self) -> list[str]:
        return list(self._doubts()) if getattr(self, "check_units", True) else []

    def _warn_of_units(self) -> None:
        insist = checks.INSIST.format(type(self).__name__)
        notices.warn(UnitsWarning, *self._doubts_unless_insisted(), remedy=insist)
