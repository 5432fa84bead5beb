"""The best plan on the grid for a tiny instance of `plant_cases`, by trying all that could win.

It works out every cost by itself, and `evaluate` must agree on the winner. Times are counted in
slots of one hour, so a rate or a kW times a price is a cost. A score is an integer that ranks
what is left out first, then lateness, then money. A machine does not rest while a job pauses.
"""

import math
from bisect import bisect_right
from functools import cache
from itertools import combinations, permutations, product
from operator import add, itemgetter, mul
from typing import NamedTuple

import tousched as ts

GRID = 60
_MONEY, _LATE, _LEFT_OUT = 10**9, 2**70, 2**120


def cheapest(instance, *, allow_late=False):
    """The best plan whose starts, rests and departures lie on the grid, or None.

    Under ``allow_late`` the best is the least by `rank`.
    """
    search = _Search(instance, allow_late)
    if search.plan is None:
        return None
    verdict = ts.evaluate(instance, search.plan, allow_late=allow_late)
    assert verdict.violations == ()
    money = (search.score + _LATE // 2) % _LATE - _LATE // 2
    assert math.isclose(verdict.cost.total, money / _MONEY, rel_tol=1e-9, abs_tol=1e-6)
    return verdict.plan


def rank(instance, plan):
    """Priority left out, priority-weighted minutes late, and cost. A job's own price is cost."""
    verdict = ts.evaluate(instance, plan, allow_late=True)
    jobs = {job.id: job for job in instance.jobs}
    left_out = [jobs[name].priority for name in plan.deferred if jobs[name].defer_cost is None]
    late = [
        jobs[name].priority * minutes
        for name, minutes in verdict.late.items()
        if not _is_soft(jobs[name])
    ]
    return sum(left_out), sum(late), verdict.cost.total


def _is_soft(job):
    return job.late_cost_per_hour is not None or job.late_fee is not None


def _has_room(holder, jobs):
    return sum(job.weight_kg for job in jobs) <= (holder.capacity_kg or math.inf) and all(
        sum(job.sizes.get(unit, 0) for job in jobs) <= room
        for unit, room in holder.capacities.items()
    )


def _is_fresh(job, end, minute):
    return job.max_wait is None or minute <= end * GRID + job.max_wait + 1e-6


def _groups(names, most):
    return [group for size in range(1, most + 1) for group in combinations(names, size)]


def _money(cost):
    return round(cost * _MONEY)


def _slots(minutes):
    assert not (minutes or 0) % GRID, f"{minutes} is off the grid"
    return int((minutes or 0) // GRID)


def _value_at(profile, minute):
    if isinstance(profile, float):
        return profile
    ends, values = list(vars(profile).values())[:2]
    return values[min(bisect_right(ends, minute), len(ends) - 1)]


def _way_home(customer):
    return customer.distance_km if customer.return_km is None else customer.return_km


def _next_open(closed, minute):
    for shut, opened in sorted(closed):
        minute = opened if shut + 1e-6 < minute < opened - 1e-6 else minute
    return minute


def _lateness(job, minute, allow_late):
    late = 0 if job.due is None else minute - job.due
    if late <= 1e-6:
        return 0
    if _is_soft(job):
        return _money((job.late_cost_per_hour or 0) * late / 60 + (job.late_fee or 0))
    return round(job.priority * late * 2**16) * _LATE if allow_late else math.inf


class _Run(NamedTuple):
    """A way to run a job or a batch, from its set-up's beginning to its end.

    ``loads`` holds (slot, kW), and ``held`` the units by (resource, slot).
    """

    score: int
    begin: int
    start: int
    end: int
    loads: tuple
    held: dict


class _Search:
    """Places the jobs in order of start, and then finds the best rests and trips for them."""

    def __init__(self, instance, allow_late):
        self.instance, self.allow_late = instance, allow_late
        self.jobs, self.machines = {job.id: job for job in instance.jobs}, instance.machines
        self.steps = {step for job in instance.jobs for step in job.after}
        self.bill, self.delivery = _Bill(instance), _Delivery(instance, allow_late)
        self.runs_of = cache(self._runs_of)
        has_batches = any(machine.capacity_kg or machine.capacities for machine in self.machines)
        self.most_in_one = len(self.jobs) if has_batches else 1
        self.score, self.plan = math.inf, None
        for price, deferred in sorted(self.ways_to_defer()):
            self.make_all_but(deferred, price)

    def ships(self, job):
        return bool(self.instance.customers) and job.id not in self.steps

    def ways_to_defer(self):
        prices = {
            job.id: round(job.priority * 2**16) * _LEFT_OUT
            if job.defer_cost is None
            else _money(job.defer_cost)
            for job in self.instance.jobs
            if self.allow_late or job.defer_cost is not None
        }
        for size in range(len(prices) + 1):
            for names in combinations(prices, size):
                links = [(s, job.id) for job in self.instance.jobs for s in job.after]
                if not any(self.is_torn(*link, names) for link in links):
                    yield sum(prices[name] for name in names), names

    def is_torn(self, step, follower, deferred):
        if step in deferred:
            return follower not in deferred
        spoils = self.jobs[step].max_wait is not None and not self.jobs[step].in_stock
        return spoils and follower in deferred

    def score_of_end(self, job, end):
        if self.ships(job):
            return 0
        early = 0 if job.id in self.steps or job.due is None else max(0, job.due / GRID - end)
        holding = _money(job.holding_cost_per_hour * early)
        return holding + _lateness(job, end * GRID, self.allow_late)

    def _runs_of(self, names, m, family):
        jobs, machine, slots = [self.jobs[n] for n in names], self.machines[m], self.bill.slots
        job, in_batches = jobs[0], bool(machine.capacity_kg or machine.capacities)
        own = [j.durations.get(machine.id, j.duration / machine.speed_factor) for j in jobs]
        if (
            any(j.machines and machine.id not in j.machines for j in jobs)
            or (len(jobs) > 1 and not in_batches)
            or not _has_room(machine, jobs)
            or len({j.family for j in jobs}) > 1
            or any(max(own) > max(t, j.max_duration or 0) for j, t in zip(jobs, own, strict=True))
        ):
            return []
        length = _slots(max(own))
        kw = max(j.powers_kw.get(machine.id, j.power_kw * machine.power_factor) for j in jobs)
        fee = machine.setup_costs.get(family, {}).get(job.family, 0)
        away = {t for t in range(slots) if any(a <= t * GRID < b for a, b in machine.unstaffed)}
        unlisted = (
            0 if None in (family, job.family) or family == job.family else machine.setup_minutes
        )
        setup = _slots(machine.setups.get(family, {}).get(job.family, unlisted))
        up = [t for t in range(slots) if not any(a <= t * GRID < b for a, b in machine.downtime)]
        runs = []
        for k in range(setup, len(up) - length + 1):
            begin, start, end = up[k - setup], up[k], up[k + length - 1] + 1
            if any(
                start < _slots(j.release) or j.fixed_start not in (None, start * GRID) for j in jobs
            ):
                continue
            if end - begin > setup + length and (in_batches or not job.pausable):
                continue
            if away.intersection(up[k - setup : k]):
                continue
            if _next_open(machine.unstaffed, start * GRID) > start * GRID:
                continue
            held, attended = {}, set(up[k - setup : k + length]) - away
            for name, units in sorted(need for j in jobs for need in j.needs.items()):
                times = attended if name in self.instance.crews else range(begin, end)
                held |= {(name, t): units for t in times}
            loads = dict.fromkeys(range(begin, end), machine.idle_kw)
            loads |= dict.fromkeys(up[k - setup : k], machine.setup_kw)
            loads |= dict.fromkeys(up[k : k + length], kw)
            cost = sum((load - machine.idle_kw) * self.bill.prices[t] for t, load in loads.items())
            score = _money(cost + machine.setup_cost_per_hour * setup + fee)
            score += sum(self.score_of_end(j, end) for j in jobs)
            if score < math.inf:
                runs.append(_Run(score, begin, start, end, tuple(loads.items()), held))
        return sorted(runs, key=itemgetter(0, 1))

    def make_all_but(self, deferred, price):
        kept = [job for job in self.instance.jobs if job.id not in deferred]
        self.deferred, self.placed = deferred, {}
        self.ends = {job.id: _slots(job.release) for job in kept if job.in_stock}
        self.shipped = tuple(job.id for job in kept if self.ships(job))
        families = {job.family for job in kept} | {m.initial_family for m in self.machines}
        ways = list(product(range(len(self.machines)), families))
        self.least, self.soonest = {}, dict(self.ends)
        made = [job.id for job in kept if not job.in_stock]
        for name in made:
            groups = [group for group in _groups(made, self.most_in_one) if name in group]
            runs = [(r, len(g)) for g in groups for way in ways for r in self.runs_of(g, *way)]
            if not runs:
                return
            self.least[name] = min(run.score // size for run, size in runs)
            self.soonest[name] = min(run.end for run, _ in runs)
        score = price + sum(
            self.score_of_end(self.jobs[name], end) for name, end in self.ends.items()
        )
        tails = [(0, machine.initial_family) for machine in self.machines]
        self.place(list(self.least), score, (0, -1), tails, self.bill.lowest_load)

    def place(self, waiting, score, last, tails, load):
        """``load`` is the least that the site can come to draw in each slot."""
        ready = tuple((name, self.ends.get(name, self.soonest[name])) for name in self.shipped)
        others = self.bill.least(load) + self.delivery.best(ready, holding=False)[0]
        bound = score + others + sum(self.least[name] for name in waiting)
        if bound >= self.score:
            return
        if not waiting:
            self.finish(score, ready, load)
        for names in _groups(waiting, self.most_in_one):
            jobs, rest = [self.jobs[n] for n in names], [n for n in waiting if n not in names]
            steps = [self.jobs[step] for job in jobs for step in job.after]
            if any(step.id not in self.ends for step in steps):
                continue
            soonest = max((self.ends[s.id] + _slots(s.wait) for s in steps), default=0)
            least = sum(self.least[name] for name in names)
            for m, (free, family) in enumerate(tails):
                for run in self.runs_of(names, m, family):
                    if bound - least + run.score >= self.score:
                        break
                    if run.begin < free or run.start < soonest or (run.start, m) <= last:
                        continue
                    if not all(_is_fresh(s, self.ends[s.id], run.start * GRID) for s in steps):
                        continue
                    if not self.has_resources(run):
                        continue
                    self.placed[names] = m, run
                    self.ends |= dict.fromkeys(names, run.end)
                    ahead = [*tails[:m], (run.end, jobs[0].family), *tails[m + 1 :]]
                    more = self.bill.with_run(load, m, run)
                    self.place(rest, score + run.score, (run.start, m), ahead, more)
                    del self.placed[names]
                    for name in names:
                        del self.ends[name]

    def has_resources(self, run):
        counts = {**self.instance.resources, **self.instance.crews}
        for (name, t), units in run.held.items():
            others = sum(other.held.get((name, t), 0) for _, other in self.placed.values())
            if units + others > _value_at(counts[name], t * GRID) + 1e-9:
                return False
        return True

    def finish(self, score, ready, load):
        for step in self.steps & self.ends.keys():
            taken = [
                run.start
                for names, (_, run) in self.placed.items()
                if any(step in self.jobs[name].after for name in names)
            ]
            waited = min(taken, default=self.ends[step]) - self.ends[step]
            score += _money(self.jobs[step].holding_cost_per_hour * waited)
        driving, trips = self.delivery.best(ready, holding=True)
        if score + driving + self.bill.least(load) >= self.score:
            return
        bill, rests = self.bill.best(self.placed.values(), self.score - score - driving)
        if score + driving + bill < self.score:
            runs = [
                ts.Operation(name, self.machines[m].id, run.start * GRID, run.end * GRID)
                for names, (m, run) in self.placed.items()
                for name in names
            ]
            self.score = score + driving + bill
            shipments = [trip.shipment() for trip in trips]
            self.plan = ts.Plan(runs, shipments, deferred=self.deferred, rests=rests)


class _Bill:
    """All of the bill but what jobs and set-ups draw above idling, at the tariff."""

    def __init__(self, instance):
        self.machines, self.site = instance.machines, instance.site
        self.slots = _slots(instance.horizon or instance.tariff.ends[-1])
        site = self.site or ts.Site()
        self.prices = self.by_slot(instance.tariff)
        idle = sum(machine.idle_kw for machine in self.machines)
        others = zip(self.by_slot(site.base_load), self.by_slot(site.solar), strict=True)
        self.idle_load = tuple(idle + base - sun for base, sun in others)
        self.idle_cost = sum(map(mul, self.idle_load, self.prices))
        self.floors = [_least_kw(machine, instance.jobs) for machine in self.machines]
        self.lowest_load = tuple(kw - idle + sum(self.floors) for kw in self.idle_load)

        self.width = max(1, int(site.meter_minutes // GRID))
        assert self.slots % self.width == 0
        gains = zip(self.by_slot(site.export_prices), self.prices, strict=True)
        self.export_gains = [self.width * gain for gain in self.means([a - b for a, b in gains])]
        self.limits = None if site.limit_kw is None else self.means(self.by_slot(site.limit_kw))
        middles = [(t + self.width / 2) * GRID for t in range(0, self.slots, self.width)]
        self.charges = [
            (charge, [k for k, middle in enumerate(middles) if _counts(charge, middle)])
            for charge in site.demand_charges
        ]
        self.rests, self.least = cache(self._rests), cache(self._least)
        unused = [self.rests(m, frozenset(), 0) for m in range(len(self.machines))]
        self.most_saved = sum(ways[0][0] for ways in unused)

    def by_slot(self, profile):
        return [_value_at(profile, t * GRID) for t in range(self.slots)]

    def means(self, values):
        if self.width == 1:
            return values
        return [
            sum(values[t : t + self.width]) / self.width for t in range(0, self.slots, self.width)
        ]

    def with_run(self, load, m, run):
        if not self.site:
            return load
        load = list(load)
        for t, kw in run.loads:
            load[t] += kw - self.floors[m]
        return tuple(load)

    def metered(self, load, or_more=False):
        """Demand charges and export for this load, or the least for any that is no lower."""
        if not self.site:
            return 0
        means, cost = self.means(load), 0
        if self.limits and any(
            kw > most + 1e-6 for kw, most in zip(means, self.limits, strict=True)
        ):
            return math.inf
        for kw, gain in zip(means, self.export_gains, strict=True):
            if kw < 0 and (gain > 0 or not or_more):
                cost += kw * gain
        for charge, counted in self.charges:
            peak = max((means[k] for k in counted), default=0)
            cost += charge.price_per_kw * max(0, peak - charge.already_kw)
        return cost

    def _least(self, load):
        cost = self.idle_cost + self.most_saved + self.metered(load, or_more=True)
        return _money(cost) - 5 if cost < math.inf else cost

    def _rests(self, m, busy, t):
        """Each way through the slots from t on, cheapest first: cost and kW above idling, rests."""
        if t == self.slots:
            return [(0, (), ())]
        ways = {}
        for kws, rest in self.stays(self.machines[m], busy, t):
            cost = sum(map(mul, kws, self.prices[t:]))
            for later_cost, later_kws, later in self.rests(m, busy, t + len(kws)):
                ways.setdefault(kws + later_kws, (cost + later_cost, kws + later_kws, rest + later))
        return sorted(ways.values(), key=itemgetter(0))[: None if self.site else 1]

    def stays(self, machine, busy, t):
        """A slot without a rest, and each rest that can begin at t."""
        home = next((state for state in machine.sleep if state.id == machine.rests_in), None)

        def allowed(state, end):
            wakes = t == 0 and home and home.wake_minutes
            return state is home or not (
                wakes or (end == self.slots and home and home.enter_minutes)
            )

        if allowed(None, t + 1):
            yield (0,), ()
        for end in range(t + 1, self.slots + 1):
            if end - 1 in busy:
                return
            for state in machine.sleep:
                enter = 0 if state is home and t == 0 else _slots(state.enter_minutes)
                wake = 0 if state is home and end == self.slots else _slots(state.wake_minutes)
                if (asleep := end - t - enter - wake) >= 0 and allowed(state, end):
                    kws = (
                        [state.enter_kw] * enter
                        + [state.power_kw] * asleep
                        + [state.wake_kw] * wake
                    )
                    rest = (machine.id, state.id, t * GRID, end * GRID)
                    yield tuple(kw - machine.idle_kw for kw in kws), (rest,)

    def best(self, placed, to_beat):
        load, busy = list(self.idle_load), [set() for _ in self.machines]
        for m, run in placed:
            for t, kw in run.loads:
                load[t] += kw - self.machines[m].idle_kw
                busy[m].add(t)
        ways = [self.rests(m, frozenset(slots), 0) for m, slots in enumerate(busy)]
        if not all(ways):
            return math.inf, ()
        lowest = [
            [min(kws) for kws in zip(*(way[1] for way in each), strict=True)] for each in ways
        ]
        best = [to_beat, None]

        def choose(m, cost, load, rests):
            if m == len(ways):
                if (cost := cost + self.metered(load)) < math.inf and _money(cost) < best[0]:
                    best[:] = _money(cost), rests
                return
            floor = self.metered([sum(kws) for kws in zip(load, *lowest[m:], strict=True)], True)
            floor += sum(each[0][0] for each in ways[m + 1 :])
            for more, kws, added in ways[m]:
                if (cost + more + floor) * _MONEY >= best[0]:
                    break
                choose(m + 1, cost + more, list(map(add, load, kws)), rests + added)

        choose(0, self.idle_cost, load, ())
        return (math.inf, ()) if best[1] is None else (best[0], [ts.Rest(*r) for r in best[1]])


def _counts(charge, minute):
    return charge.windows is None or any(a <= minute < b for a, b in charge.windows)


def _least_kw(machine, jobs):
    kws = [job.powers_kw.get(machine.id, job.power_kw * machine.power_factor) for job in jobs]
    kws += [kw for state in machine.sleep for kw in (state.power_kw, state.enter_kw, state.wake_kw)]
    kws += [machine.setup_kw] * bool(machine.setups or machine.setup_minutes)
    return min(machine.idle_kw, *kws)


class _Trip(NamedTuple):
    """``loading`` and ``departure`` are slots, and ``end`` is a minute."""

    score: int
    loading: int
    departure: int
    end: float
    truck: ts.Truck
    calls: tuple
    unloading: dict

    def shipment(self):
        stops = [ts.Stop(customer.id, [job.id for job in jobs]) for customer, jobs in self.calls]
        jobs = [name for stop in stops for name in stop.jobs]
        leaves = self.departure * GRID
        return ts.Shipment(stops[0].customer, jobs, leaves, truck=self.truck.id, stops=stops)


class _Delivery:
    def __init__(self, instance, allow_late):
        self.instance, self.allow_late = instance, allow_late
        self.jobs = {job.id: job for job in instance.jobs}
        self.places = {customer.id: k for k, customer in enumerate(instance.customers)}
        self.fleet = instance.fleet or [instance.truck]
        self.trips, self.best, self.drive = (
            cache(self._trips),
            cache(self._best),
            cache(self._drive),
        )
        if not instance.customers:
            return
        # Later than this, no road, dock or door changes, and all is made and loaded. A counted
        # truck may yet have to come back first, from one trip for each job.
        changes = [instance.tariff.ends[-1] + 2 * GRID, *(end for _, end in instance.dock_closed)]
        for customer in instance.customers:
            changes += [customer.traffic.ends[-1], *(end for _, end in customer.closed)]
        changes += [job.deliver_from or 0 for job in instance.jobs]
        self.settled = _slots(max(changes))
        slowest = [
            60 * (c.distance_km + _way_home(c)) / c.traffic.speeds_kmh[-1]
            for c in instance.customers
        ]
        round_trip = math.ceil(max(slowest) / GRID) + 2
        counted = any(kind.count for kind in self.fleet)
        self.last = self.settled + counted * (len(self.jobs) - 1) * round_trip

    def _drive(self, k, km, now, kind):
        """The arrival, and the litres at the reference load."""
        road, fuel, litres = self.instance.customers[k].traffic, self.fleet[kind].fuel, 0
        for end, speed in zip([*road.ends[:-1], math.inf], road.speeds_kmh, strict=True):
            if end > now and km > 0:
                part = min(km, speed * (end - now) / 60)
                litres += part / (fuel.economy_base + fuel.economy_per_kmh * speed)
                now, km = now + 60 * part / speed, km - part
        return now, litres

    def _trips(self, names):
        """Every way to take these jobs on one truck, cheapest first."""
        jobs, customers, loads = [self.jobs[name] for name in names], self.instance.customers, {}
        for job in jobs:
            loads.setdefault(self.places[job.customer or customers[0].id], []).append(job)
        if len(loads) > 1 and not self.instance.distances_km:
            return []
        weight, dock = sum(job.weight_kg for job in jobs), self.instance.dock_closed
        slots = [t for t in range(self.last + 1) if _next_open(dock, t * GRID) == t * GRID]
        trips = []
        for (kind, truck), order in product(enumerate(self.fleet), permutations(loads.items())):
            may_call = all(truck.id in (customers[k].trucks or [truck.id]) for k in loads)
            if _has_room(truck, jobs) and may_call and truck.count != 0:
                calls = tuple((customers[k], jobs) for k, jobs in order)
                for t in slots:
                    unloading = {}
                    score, end = self.driven(kind, order, weight, t * GRID, unloading)
                    if score < math.inf:
                        loading = t - _slots(truck.loading_minutes)
                        trips.append(_Trip(score, loading, t, end, truck, calls, unloading))
                    elif t >= self.settled:
                        break
        return sorted(trips, key=itemgetter(0))

    def driven(self, kind, order, load, departure, unloading):
        truck, customers = self.fleet[kind], self.instance.customers
        table = self.instance.distances_km
        fuel, cost, score, now, here = truck.fuel, truck.trip_cost, 0, departure, None
        usual = fuel.load_base - fuel.load_per_kg * fuel.reference_load_kg
        home = [(order[-1][0], None)] * bool(truck.returns or truck.count)
        for k, jobs in [*order, *home]:
            if jobs is None:
                km = _way_home(customers[k])
            else:
                km = customers[k].distance_km if here is None else table[here][k]
            now, litres = self.drive(k, km, now, kind)
            litres *= usual / (fuel.load_base - fuel.load_per_kg * load)
            cost += truck.fuel_price * litres + truck.cost_per_km * km
            if jobs:
                now = max(now, *(job.deliver_from or 0 for job in jobs))
                now = _next_open(customers[k].closed, now)
                for job in jobs:
                    unloading[job.id] = now
                    score += _lateness(job, now, self.allow_late)
                    load -= job.weight_kg
                now, here = now + customers[k].service_minutes, k
        latest = departure + (truck.max_trip_minutes or math.inf)
        if now > min(latest, math.inf if truck.back_by is None else truck.back_by) + 1e-6:
            return math.inf, now
        return score + _money(cost + truck.cost_per_hour * (now - departure) / 60), now

    def _best(self, made, holding):
        """For jobs that end at these slots. Without ``holding``, it bounds any later ends too."""
        ends, best = dict(made), [math.inf, ()]
        immediate = holding and self.instance.dispatch == "immediate"

        def options(names):
            ready = max(ends[name] + _slots(self.jobs[name].wait) for name in names)
            first = min(ends[name] for name in names)
            if immediate and sum(first <= end <= ready for end in ends.values()) > len(names):
                return []
            trips = [trip for trip in self.trips(names) if trip.loading >= ready]
            trips = [trip for trip in trips if not immediate or trip.departure == ready]
            for name in names if holding else ():
                job = self.jobs[name]
                trips = [trip for trip in trips if _is_fresh(job, ends[name], trip.unloading[name])]
            rates = [(self.jobs[name].holding_cost_per_hour, ends[name]) for name in names]
            if not (holding and any(rate for rate, _ in rates)):
                return [(trip.score, trip) for trip in trips]
            held = [_money(sum(rate * (t.departure - end) for rate, end in rates)) for t in trips]
            scored = [(trip.score + more, trip) for trip, more in zip(trips, held, strict=True)]
            return sorted(scored, key=itemgetter(0))

        def choose(choices, score, chosen):
            if not choices:
                best[:] = score, chosen
                return
            others = sum(each[0][0] for each in choices[1:])
            for more, trip in choices[0]:
                if score + more + others >= best[0]:
                    break
                if not holding or _has_a_truck(trip, chosen):
                    choose(choices[1:], score + more, (*chosen, trip))

        known = {}
        for loads in _partitions(tuple(ends)):
            choices = [known[n] if n in known else known.setdefault(n, options(n)) for n in loads]
            if all(choices):
                choose(choices, 0, ())
        return tuple(best)


def _has_a_truck(trip, chosen):
    away = [trip, *(other for other in chosen if other.truck is trip.truck)]
    if trip.truck.count is None or len(away) <= trip.truck.count:
        return True
    return all(
        sum(b.loading <= a.loading < b.end / GRID - 1e-7 for b in away) <= trip.truck.count
        for a in away
    )


@cache
def _partitions(names):
    if not names:
        return [()]
    return [
        ((names[0], *company), *others)
        for size in range(len(names))
        for company in combinations(names[1:], size)
        for others in _partitions(tuple(name for name in names[1:] if name not in company))
    ]
