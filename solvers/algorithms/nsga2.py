"""NSGA-II for sum-rate against total power (section IV), with the GA's operators."""

import time
from dataclasses import replace
from operator import attrgetter
from typing import Annotated

import numpy as np
from deap import base, tools
from pydantic import Field

from solvers.evolution import archive
from solvers.evolution.breeding import (
    MAX_POPULATION_VALUES,
    Breeder,
    EvolutionOptions,
    Individual,
    Population,
    individuals,
)
from solvers.result import Front, Progress, Status
from solvers.run import Run
from solvers.validation import Range

_ARCHIVE_PER_POINT = 10
_REPORT_S = 0.05


class Options(EvolutionOptions):
    evaluations: Annotated[int, Range(1, 1e9, whole=True)] = Field(
        200_000, title="Evaluations", description="How many allocations to try in all."
    )


class Fitness(base.Fitness):
    """Most sum-rate, least power."""

    weights = (1.0, -1.0)


def search(run: Run, options: Options) -> Front:
    breeder = Breeder(run, options)
    network, problem = breeder.network, run.problem
    started_s = time.perf_counter()
    silence = run.result(np.zeros((problem.users, problem.bands)))
    point_s = time.perf_counter() - started_s
    if not network.usable.any():
        return run.front([silence])
    toolbox = breeder.toolbox
    toolbox.register("survive", _survivors, breeder.size)

    room = min(_ARCHIVE_PER_POINT * breeder.size, MAX_POPULATION_VALUES // network.values_each)
    seen = [Population(np.zeros((problem.bands, problem.users, 1)), np.zeros(1), np.zeros(1))]

    def front(count: int, status: Status) -> Front:
        genes = archive.spread(archive.non_dominated(Population.join(seen)), count).genes
        points = [run.result(network.power_w(one), status) for one in genes.transpose(2, 0, 1)]
        return run.front(map(breeder.with_notice, points), status)

    def describe() -> Progress:
        so_far = front(breeder.size, Status.RUNNING)
        message = f"{breeder.evaluations:,} of {options.evaluations:,} evaluations"
        return Progress(
            breeder.evaluations / options.evaluations, message, so_far.points[-1], so_far
        )

    children = breeder.founders(min(breeder.size, options.evaluations))
    population = children.take(np.arange(0))
    while True:
        seen.append(children)
        if len(seen) * breeder.size > room:
            seen = [archive.spread(archive.non_dominated(Population.join(seen)), room)]
        if run.out_of_time():
            return front(breeder.size, Status.TIME_LIMIT)
        if breeder.evaluations >= options.evaluations:
            return front(breeder.size, Status.FINISHED)
        run.report(describe)
        population = toolbox.survive(Population.join([population, children]))
        count = min(breeder.size, options.evaluations - breeder.evaluations)
        children = breeder.offspring(population, count)


def _survivors(size: int, pool: Population) -> Population:
    """The best by non-domination rank and then crowding distance, best first."""
    chosen: list[Individual] = []
    members = individuals(Fitness, pool.sum_rate, pool.total_power_w)
    for rank in tools.sortLogNondominated(members, size):
        tools.emo.assignCrowdingDist(rank)
        chosen += sorted(rank, key=attrgetter("fitness.crowding_dist"), reverse=True)
    return pool.take(np.array([member.index for member in chosen[:size]]))
