"""The optimum by trying every plan on a grid of half hours. It shares no code with the library."""

import math
from functools import cache
from itertools import accumulate

STEP = 30


def value_at(ends, values, minute):
    return next((v for end, v in zip(ends, values, strict=True) if minute < end), values[-1])


def electricity(instance, power, start, end):
    tariff = instance.tariff
    steps = range(int(start), int(end), STEP)
    return sum(power * value_at(tariff.ends, tariff.prices, t) * STEP / 60 for t in steps)


def drive(customer, fuel, now):
    """Arrival, and litres at the reference load, half an hour at a time."""
    left, litres = customer.distance_km, 0.0
    while left > 1e-9:
        speed = value_at(customer.traffic.ends, customer.traffic.speeds_kmh, now)
        km = min(left, speed * STEP / 60)
        litres += km / (fuel.economy_base + fuel.economy_per_kmh * speed)
        now, left = now + 60 * km / speed, left - km
    return now, litres


def placements(instance, job):
    latest = instance.tariff.ends[-1]
    if job.due is not None and not instance.customers:
        latest = min(latest, job.due)
    for machine in instance.machines:
        if job.machines and machine.id not in job.machines:
            continue
        duration = job.duration / machine.speed_factor
        for start in range(int(job.release or 0), int(latest - duration) + 1, STEP):
            end = start + duration
            if all(end <= down or start >= up for down, up in machine.downtime):
                power = job.power_kw * machine.power_factor
                yield machine.id, start, end, electricity(instance, power, start, end)


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [(items[0],), *rest]
        for k, group in enumerate(rest):
            yield [*rest[:k], (items[0], *group), *rest[k + 1 :]]


def trip_costs(instance):
    """A function from some jobs' numbers, and when they are ready, to their cheapest trip."""
    truck, immediate = instance.truck, instance.dispatch == "immediate"
    customers = {customer.id: customer for customer in instance.customers}

    @cache
    def trip(group, ready):
        jobs = [instance.jobs[k] for k in group]
        load = sum(job.weight_kg for job in jobs)
        if load > truck.capacity_kg or len({job.customer for job in jobs}) > 1:
            return math.inf
        fuel = truck.fuel
        factor = (fuel.load_base - fuel.load_per_kg * fuel.reference_load_kg) / (
            fuel.load_base - fuel.load_per_kg * load
        )
        best = math.inf
        for departure in [ready] if immediate else range(int(ready), 1500, STEP):
            arrival, litres = drive(customers[jobs[0].customer], fuel, departure)
            on_time = all(job.due is None or arrival <= job.due + 1e-9 for job in jobs)
            if on_time and not any(a < departure < b for a, b in instance.dock_closed):
                best = min(best, truck.fuel_price * litres * factor + truck.trip_cost)
        return best

    return trip


def delivery_costs(instance):
    """A function from the jobs' end times to the cheapest way to ship them."""
    trip, immediate = trip_costs(instance), instance.dispatch == "immediate"
    loadings = list(partitions(tuple(range(len(instance.jobs)))))
    groups_of_jobs = {group for groups in loadings for group in groups}

    @cache
    def loadings_for(order):
        def consecutive(group):
            places = [order.index(k) for k in group]
            return max(places) - min(places) == len(group) - 1

        return [groups for groups in loadings if not immediate or all(map(consecutive, groups))]

    @cache
    def cheapest(ends):
        allowed = loadings_for(tuple(sorted(range(len(ends)), key=ends.__getitem__)))
        costs = {group: trip(group, max(ends[k] for k in group)) for group in groups_of_jobs}
        return min(sum(map(costs.get, groups)) for groups in allowed)

    return cheapest


def optimum(instance):
    """Infinite if there is no plan."""
    options = [list(placements(instance, job)) for job in instance.jobs]
    delivery = delivery_costs(instance) if instance.customers else lambda ends: 0.0

    def best(chosen, cost):
        if len(chosen) == len(options):
            return cost + delivery(tuple(end for _, _, end in chosen))
        return min(
            (
                best([*chosen, (machine, start, end)], cost + price)
                for machine, start, end, price in options[len(chosen)]
                if all(m != machine or e <= start or end <= s for m, s, e in chosen)
            ),
            default=math.inf,
        )

    return best([], 0.0)


def best_timing(instance, loads):
    """For one machine: the jobs in the instance's order, cut into trucks of these sizes."""
    options = [list(placements(instance, job)) for job in instance.jobs]
    trip = trip_costs(instance)
    trucks = {
        end - 1: tuple(range(end - size, end))
        for size, end in zip(loads, accumulate(loads), strict=True)
    }

    @cache
    def best(k, free_from):
        if k == len(options):
            return 0.0
        return min(
            (
                price + (trip(trucks[k], end) if k in trucks else 0) + best(k + 1, end)
                for _, start, end, price in options[k]
                if start >= free_from
            ),
            default=math.inf,
        )

    return best(0, 0)
