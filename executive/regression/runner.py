"""Runs a plan's cases, here or on a cluster, and judges each as it arrives."""

import contextlib
import functools
import hashlib
import importlib.metadata
import importlib.util
import shlex
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass, replace

from executive.regression.baseline import Baseline
from executive.regression.bundle import Bundle, Sources
from executive.regression.cases import Case
from executive.regression.journal import Journal
from executive.regression.local import run_locally
from executive.regression.plan import Plan
from executive.regression.record import Attempt, Record
from executive.regression.recordings import with_recording
from executive.regression.report import Report, ScenarioReport
from executive.regression.summary import summarise
from executive.regression.worker import Job
from skills.errors import InputError, Problem

_START_ALLOWANCE = 60.0  # s
_SLOWEST_MOTION = 20  # by which a real robot may be slowed down
_WALL_SECONDS_PER_SIMULATED = 2.0
"""A case that is this much slower than real time over its whole time limit counts as hung."""

_Numbered = tuple[int, Case]


@dataclass(frozen=True)
class Settings:
    jobs: int | None = None
    """Default: one for each core."""
    scheduler: str | None = None
    timeout: float | None = None
    """For one case, on the wall clock (s). Default: from the scenario's time limit."""
    baseline: Baseline | None = None
    tolerance: float = 0.1
    backend: str = "sim"


class Runner:
    def __init__(self, plan: Plan, settings: Settings, journal: Journal) -> None:
        self._plan = plan
        self._settings = settings
        self._journal = journal
        self._pack = functools.lru_cache(maxsize=8)(Bundle.pack)
        self._digest = functools.cache(lambda sources: self._pack(sources).digest)
        self._version = importlib.metadata.version("unlatch")
        self._resumed: set[int] = set()

    def run(self, on_record: Callable[[Record], None]) -> Report:
        """After Ctrl-C the report holds the cases that had finished."""
        try:
            self._take_up_earlier_results(on_record)
            waiting = (pair for pair in self._plan.cases() if pair[0] not in self._resumed)
            with contextlib.closing(
                self._attempts((pair, self._job(pair[1])) for pair in waiting)
            ) as attempts:
                for (number, case), attempt in attempts:
                    on_record(self._record(number, case, attempt))
        except KeyboardInterrupt:
            return self._report(interrupted=True)
        return self._report(interrupted=False)

    def _take_up_earlier_results(self, on_record: Callable[[Record], None]) -> None:
        """This also reads every file once before any case starts, which fixes the fingerprints."""
        for number, case in self._plan.cases():
            if self._journal.has_result(fingerprint := self._fingerprint(case)):
                self._resumed.add(number)
                on_record(self._record(number, case, Attempt(self._journal.earlier_result(fingerprint))))

    def _attempts(self, jobs: Iterable[tuple[_Numbered, Job]]) -> Generator[tuple[_Numbered, Attempt]]:
        if self._settings.scheduler is None:
            return run_locally(jobs, self._settings.jobs)
        if importlib.util.find_spec("distributed") is None:
            raise InputError(Problem("--scheduler needs Dask", "Run: pip install 'unlatch[cluster]'"))
        from executive.regression.cluster import run_on_cluster

        return run_on_cluster(jobs, self._settings.scheduler, lambda job: self._pack(Sources.of(job)))

    def _job(self, case: Case) -> Job:
        backend = self._settings.backend
        slowest = _WALL_SECONDS_PER_SIMULATED * (1 if backend == "sim" else _SLOWEST_MOTION)
        usual_timeout = _START_ALLOWANCE + slowest * case.scenario.limits.time
        scenario = case.scenario.model_copy(update={"expect": None})
        return Job(scenario, self._plan.plugins, self._settings.timeout or usual_timeout, backend=backend)

    def _fingerprint(self, case: Case) -> str:
        """Of all that decides a result, so that resuming after an edit runs the affected cases again."""
        job = self._job(case)
        parts = (self._version, job.backend, job.scenario.model_dump_json(), self._digest(Sources.of(job)))
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:24]

    def _record(self, number: int, case: Case, attempt: Attempt) -> Record:
        record = Record.of(case, attempt, self._plan.plugins)
        if (backend := self._settings.backend) != "sim":
            record = replace(record, reproduce=f"{record.reproduce} --backend {shlex.quote(backend)}")
        if baseline := self._settings.baseline:
            regressions = baseline.regressions(record, self._settings.tolerance)
            record = replace(record, failures=(*record.failures, *regressions))
        record = with_recording(record, attempt.recording, self._journal.folder)
        self._journal.add(number, self._fingerprint(case), record)
        return record

    def _report(self, interrupted: bool) -> Report:
        sections = []
        for series, numbers in self._plan.series:
            records = functools.partial(self._journal.records, numbers)
            if next(records(), None):
                summary = summarise(series.name, records(), series.sweep.min_success_rate)
                sections.append(ScenarioReport(summary, records))
        return Report(sections, interrupted)
