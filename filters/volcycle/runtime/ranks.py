"""The ranks of an MPI job. Every rank must make the same calls in the same order."""

from __future__ import annotations

import os
import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from .optional import require

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_Self = TypeVar("_Self", bound="Ranks")

# Where Open MPI, MPICH and its kin, and Slurm's srun say how many ranks they have started.
_SIZE_VARIABLES = "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"
_SHARED = "raised_on_all_ranks"


@dataclass(frozen=True)
class Ranks:
    rank: int = 0
    size: int = 1
    broadcast: Callable[[bytes, int], bytes] | None = None  # The message of one rank, to all.

    @classmethod
    def launched(cls: type[_Self]) -> _Self:
        """Those of mpirun or srun. Ranks that could not reach one another are refused."""
        size = int(next(filter(None, map(os.environ.get, _SIZE_VARIABLES)), 1))
        if size == 1:
            return cls()
        require("mpi4py", "mpi4py", f"Running on {size} ranks")
        from mpi4py.MPI import COMM_WORLD

        if COMM_WORLD.size != size:
            raise ValueError(
                f"{size} ranks were started, but mpi4py finds {COMM_WORLD.size}. Start them with "
                "the launcher of the MPI that mpi4py uses."
            )
        return cls(COMM_WORLD.rank, size, COMM_WORLD.bcast)

    def gather(self, function: Callable[[], _Result]) -> list[_Result]:
        """Every rank's result, on every rank. If one raises, all do, so none is left waiting.
        The function may itself gather, and fail on one rank between two such calls."""
        if self.broadcast is None or self.size == 1:
            return [function()]
        try:
            message = pickle.dumps((function(), None))
        except Exception as error:
            if hasattr(error, _SHARED):  # The others may have left this call already.
                raise
            message = pickle.dumps((None, error))
        outcomes = [pickle.loads(self.broadcast(message, rank)) for rank in range(self.size)]
        for _, failure in outcomes:
            if failure:
                setattr(failure, _SHARED, True)
                raise failure
        return [result for result, _ in outcomes]

    def on_first(self, function: Callable[[], _Result]) -> _Result:
        """Run on rank 0 alone, and give all its result."""
        results: list[Any] = self.gather(lambda: None if self.rank else function())
        first: _Result = results[0]
        return first

    def together(self, function: Callable[[], _Result]) -> _Result:
        """Each rank's own result, unless any rank fails."""
        results: list[_Result] = []
        self.gather(lambda: results.append(function()))
        return results[0]

    def share(
        self: _Self, items: Sequence[_Item], work: Callable[[Sequence[_Item], _Self], None]
    ) -> None:
        """Items go to the ranks whole. All ranks then work together on those left over."""
        whole = len(items) - len(items) % self.size
        self.together(lambda: work(items[self.rank : whole : self.size], type(self)()))
        work(items[whole:], self)
