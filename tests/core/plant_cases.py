"""Seeded random instances that use the shop, the bill and the fleet.

`tiny` ones lie on a grid of whole hours, for `plant_brute_force`. In "shop" every kink of every
cost is on the grid. In the other flavours a plan off the grid may be cheaper, or the only one.
"""

import math
from dataclasses import replace
from random import Random

import tousched as ts

GRID = 60
FLAVOURS = ("shop", "bill", "routes", "whole")
FAMILIES = ("red", "blue", "green")


def tiny(seed, flavour):
    """Two to four jobs over six or eight hours. Many have no plan, or only just."""
    random = Random(f"{flavour} {seed}")
    shop, bill, routes = (flavour in (name, "whole") for name in FLAVOURS[:3])
    count = random.choice([2, 3, 3] if flavour == "whole" else [2, 3, 3, 3, 4])
    draw = _Draw(random, hours=6 if bill or count == 4 else 8, on_grid=True)
    delivery = "routes" if routes else random.choice([None, None, "immediate", "staged"])
    if flavour == "bill" and draw.maybe(0.6):
        delivery = None
    machines = 1 if delivery == "immediate" else random.randint(1, 2)
    return draw.instance(count, machines, random.randint(1, 3), shop, bill, delivery)


def with_ways_home(instance, seed):
    """Its trucks return, by roads that may be far shorter or longer than the way out."""
    random = Random(f"home {seed}")
    customers = [replace(c, return_km=random.choice([0, 5, 30, 120])) for c in instance.customers]
    fleet = [replace(kind, returns=True) for kind in instance.fleet]
    return replace(instance, customers=customers, fleet=fleet)


def mixed(seed, jobs):
    """Every feature, at times that are not round. Most have a plan without ``allow_late``."""
    random = Random(f"mixed {seed}")
    delivery = random.choice([None, "immediate", "staged", "routes", "routes", "routes"])
    machines = 1 if delivery == "immediate" else random.randint(1, 2 + min(jobs // 10, 20))
    hours = 24 + math.ceil(jobs * random.uniform(3, 6) / min(machines, 3))
    customers = random.randint(1, 2 + min(jobs // 4, 40))
    draw = _Draw(random, hours, on_grid=False)
    return draw.instance(jobs, machines, customers, True, draw.maybe(0.8), delivery)


def with_furnaces(instance, seed, *, on_grid):
    """With some of: batches, sizes, longest waits, staff, fees, and the customers' demands."""
    draw = _Draw(Random(f"furnaces {seed}"), round(instance._end / GRID), on_grid)
    random, staged = draw.random, instance.dispatch == "staged" or not instance.customers
    batches, waits, staff, fees, trucks = (draw.maybe(0.55) for _ in range(5))
    machines = [
        draw.furnace(machine, batches and staged, staff, fees) for machine in instance.machines
    ]
    crews = {}
    if staff and draw.maybe(0.7):
        people = [0, 1, 1, 2] if on_grid else [1, 2, 2.5, 4]
        crews = {"fitters": random.choice([2, ts.Headcount(*draw.profile(people))])}
    jobs = [draw.perishable(job, batches, waits, fees, trucks, crews) for job in instance.jobs]
    fleet, customers = list(instance.fleet), list(instance.customers)
    if trucks:
        fleet = [replace(kind, capacities={"pallets": random.choice([3, 4, 6])}) for kind in fleet]
        customers = [
            replace(c, trucks=[random.choice(fleet).id] * draw.maybe(0.4)) for c in customers
        ]
    changes = {"machines": machines, "crews": crews, "fleet": fleet, "customers": customers}
    return replace(instance, jobs=jobs, **changes)


class _Draw:
    def __init__(self, random, hours, on_grid):
        self.random, self.hours, self.on_grid = random, hours, on_grid
        self.horizon = GRID * hours
        self.scales = {}

    def maybe(self, chance):
        return self.random.random() < chance

    def money(self, kind, usual):
        """Each kind of cost is a tenth of the usual, or ten times it, for a whole instance."""
        scale = self.scales.setdefault(kind, self.random.choice([0.1, 1, 10]))
        return round(scale * usual * self.random.uniform(0.3, 1.7), 3)

    def minutes(self, *hours):
        """One of these numbers of hours, or off the grid, something near it."""
        return (
            GRID
            * self.random.choice(hours)
            * (1 if self.on_grid else self.random.uniform(0.3, 1.1))
        )

    def moment(self, first, last):
        """Between two fractions of the horizon."""
        hour = self.random.uniform(first, last) * self.hours
        return GRID * (round(hour) if self.on_grid else hour)

    def closures(self, chance):
        if not self.maybe(chance):
            return []
        shuts = [self.moment(0, 0.85) for _ in range(1 + self.hours // 16)]
        return [(shut, shut + self.minutes(1, 1, 2)) for shut in shuts]

    def ends(self):
        if self.on_grid:
            inner = self.random.sample(range(1, self.hours), self.random.randint(1, 4))
            return [GRID * hour for hour in sorted([*inner, self.hours])]
        return sorted({self.horizon, *(self.moment(0.001, 1) for _ in range(self.hours // 3))})

    def profile(self, values):
        ends = self.ends()
        return ends, self.random.choices(values, k=len(ends))

    def instance(self, count, machine_count, customer_count, shop, bill, delivery):
        random, routes = self.random, delivery == "routes"
        machines = [self.machine(f"M{k}", shop) for k in range(machine_count)]
        if bill:
            machines = self.with_standby(machines)
        customers = [self.customer(f"C{k}", routes) for k in range(customer_count * bool(delivery))]
        resources = {}
        if shop and self.maybe(0.5):
            most = [1, 1, 2] if self.on_grid else [2, 2.5, 4]
            resources = {"crew": random.choice(most), "die": 1}
        jobs = [self.job(f"J{k}", machines, customers) for k in range(count)]
        if shop:
            staged = delivery != "immediate"
            for k, job in enumerate(jobs):
                jobs[k] = self.in_the_shop(
                    job, jobs[max(0, k - 3) : k], machines, resources, staged
                )
        ends, scale = self.ends(), self.money("power", 1)
        lowest = -0.8 if bill and self.maybe(0.5) else -0.1
        prices = [round(scale * random.uniform(lowest, 1.5), 3) for _ in ends]
        fleet = [
            self.truck(name, routes) for name in ("big", "small")[: 1 + self.maybe(0.5 * routes)]
        ]
        table = None
        if routes and self.maybe(0.85):
            table = [[0 if a is b else self.km() for b in customers] for a in customers]
        return ts.Instance(
            jobs,
            ts.Tariff(ends, prices),
            machines=machines,
            customers=customers,
            fleet=fleet if delivery else (),
            dispatch="immediate" if delivery == "immediate" else "staged",
            dock_closed=self.closures(0.4) if delivery else (),
            resources=resources,
            site=self.site(machines, scale) if bill and self.maybe(0.8) else None,
            distances_km=table,
        )

    def job(self, name, machines, customers):
        random, due = self.random, None
        if self.maybe(0.55):
            due = self.moment(0.3 if self.on_grid else 0.7, 1) + 2 * GRID * bool(customers)
        return ts.Job(
            name,
            self.minutes(1, 1, 2),
            random.choice([0, 10, 40, 60, 100]),
            weight_kg=random.choice([2, 3, 5, 8]) * 1000,
            customer=random.choice(customers).id if customers else None,
            release=self.moment(0, 0.4) if self.maybe(0.25) else None,
            due=due,
            machines=[random.choice(machines).id] if self.maybe(0.2) else None,
            priority=random.choice([1, 1, 2, 5]),
        )

    def in_the_shop(self, job, earlier, machines, resources, staged):
        random, fields = self.random, {}
        if self.maybe(0.35):
            fields.update(due=self.moment(0.1, 0.8), late_cost_per_hour=self.money("late", 30))
        if self.maybe(0.25):
            fields["defer_cost"] = self.money("defer", 100)
        if self.maybe(0.35):
            fields["holding_cost_per_hour"] = self.money("holding", 10)
        if staged and self.maybe(0.2):
            fields["wait"] = self.minutes(1)
        if staged and self.maybe(0.1):
            return replace(job, **fields, in_stock=True, duration=0)
        if staged and earlier and self.maybe(0.35):
            steps = random.sample(earlier, min(len(earlier), random.choice([1, 1, 2])))
            fields["after"] = [step.id for step in steps]
        elif self.maybe(0.1 if self.on_grid else 0.03):
            fields.update(fixed_start=self.moment(0, 0.7), release=None)
            if not self.on_grid:
                fields["defer_cost"] = self.money("defer", 100)
        if self.maybe(0.25):
            fields["durations"] = {random.choice(machines).id: self.minutes(1, 2, 3)}
        if self.maybe(0.25):
            fields["powers_kw"] = {random.choice(machines).id: random.choice([5, 80])}
        if resources and self.maybe(0.7):
            fields["needs"] = random.choice([{"crew": 1}, {"crew": 0.5}, {"crew": 1, "die": 1}])
        family = random.choice([None, *FAMILIES, *FAMILIES])
        return replace(job, **fields, family=family, pausable=self.maybe(0.35))

    def machine(self, name, shop):
        random = self.random
        machine = ts.Machine(
            name,
            power_factor=random.choice([1, 1, 1.5]),
            speed_factor=1 if self.on_grid else random.choice([1, 0.83, 1.4]),
            downtime=self.closures(0.5 if shop else 0.25),
        )
        if not (shop and self.maybe(0.6)):
            return machine
        return replace(
            machine,
            setups={
                before: {random.choice(FAMILIES): self.minutes(0, 1, 2)}
                for before in random.sample(FAMILIES, 2)
            },
            setup_minutes=self.minutes(0, 1, 1),
            setup_kw=random.choice([0, 20]),
            setup_cost_per_hour=random.choice([0, self.money("setup", 30)]),
            initial_family=random.choice([None, *FAMILIES]),
        )

    def furnace(self, machine, batches, staff, fees):
        random, fields = self.random, {}
        if batches and self.maybe(0.75):
            fields["capacity_kg"] = random.choice([None, 8000, 12_000, 20_000])
            if self.maybe(0.5) or not fields["capacity_kg"]:
                fields["capacities"] = {"pallets": random.choice([3, 4, 6])}
        if staff:
            fields["unstaffed"] = self.closures(0.8)
        if fees:
            fields["setup_costs"] = {
                before: {random.choice(FAMILIES): self.money("scrap", 30)} for before in FAMILIES
            }
        return replace(machine, **fields)

    def perishable(self, job, batches, waits, fees, trucks, crews):
        random, fields = self.random, {"sizes": {"pallets": self.random.choice([0, 1, 2, 3])}}
        if batches and not job.in_stock:
            fields["family"] = random.choice([job.family, "red", "red"])
            if self.maybe(0.6):
                fields["max_duration"] = job.duration + self.minutes(1, 2)
        if waits and self.maybe(0.6):
            hours = (0, 1, 2, 3, 4) if self.on_grid else (0, 2, 6, 12, 24)
            fields["max_wait"] = job.wait + self.minutes(*hours)
        if fees and self.maybe(0.5):
            fields.update(due=self.moment(0.1, 0.9), late_fee=self.money("fee", 50))
        if trucks and self.maybe(0.3):
            fields["deliver_from"] = self.moment(0.2, 0.9)
        if crews and self.maybe(0.7):
            fields["needs"] = {**job.needs, "fitters": random.choice([0.5, 1, 1])}
        return replace(job, **fields)

    def with_standby(self, machines):
        random, changed = self.random, []
        most = 2 if len(machines) == 1 or not self.on_grid else 1
        for machine in machines:
            sleep = [
                ts.SleepState(
                    name,
                    power_kw=kw,
                    enter_minutes=self.minutes(0, 0, 1),
                    enter_kw=random.choice([0, 10]),
                    wake_minutes=self.minutes(0, 1, 1),
                    wake_kw=random.choice([5, 30, 50]),
                )
                for name, kw in random.sample([("off", 0), ("standby", 4)], random.randint(0, most))
            ]
            home = sleep[0].id if sleep and self.maybe(0.3) else None
            idle = random.choice([0, 8, 20, 20])
            changed.append(replace(machine, idle_kw=idle, sleep=sleep, rests_in=home))
        return changed

    def site(self, machines, price):
        random, fields = self.random, {}
        if self.maybe(0.5):
            fields["base_load"] = random.choice([10, ts.PowerProfile(*self.profile([0, 10, 30]))])
        if self.maybe(0.6):
            fields["solar"] = ts.PowerProfile(*self.profile([0, 0, 40, 120]))
            export = ts.Tariff(*self.profile([0, 0.3 * price, 2 * price]))
            fields["export_prices"] = random.choice([0, 0.2 * price, export])
        if self.maybe(0.6):
            limits = [70, 110, 130, 170]
            if not self.on_grid:
                limits = [180 + len(machines) * share for share in (20, 30, 60)]
            fields["limit_kw"] = random.choice([*limits, ts.PowerProfile(*self.profile(limits))])
        charges = [
            ts.DemandCharge(
                self.money("demand", 1),
                windows=self.closures(0.5) or None,
                already_kw=random.choice([0, 0, 50]),
            )
            for _ in range(random.choice([0, 1, 1, 2]))
        ]
        meter = random.choice([60, 60, 120] if self.on_grid else [15, 30, 60, 17.3])
        return ts.Site(meter_minutes=meter, demand_charges=charges, **fields)

    def km(self):
        return self.random.choice([15, 30, 60, 90]) if self.on_grid else self.random.uniform(3, 90)

    def customer(self, name, routes):
        if self.on_grid and not routes:
            return ts.Customer(name, self.random.choice([60, 120]), ts.Traffic([GRID], [60]))
        customer = ts.Customer(name, self.km(), ts.Traffic(*self.profile([30, 60, 60, 120])))
        if not routes:
            return customer
        return replace(customer, closed=self.closures(0.5), service_minutes=self.minutes(0, 0.5, 1))

    def truck(self, name, routes):
        random = self.random
        capacity = random.choice([8, 10, 20] if name == "big" else [5, 8]) * 1000
        price, fixed = self.money("fuel", 1), random.choice([0, self.money("trip", 40)])
        truck = ts.Truck(capacity, price, trip_cost=fixed, id=name)
        if not routes:
            return truck
        longest = [3, 4, 6] if self.on_grid else [30, 40]
        return replace(
            truck,
            count=random.choice([None, 1, 1, 2] if self.on_grid else [None, 2, 4]),
            returns=self.maybe(0.3),
            loading_minutes=self.minutes(0, 0, 1),
            cost_per_km=random.choice([0, self.money("km", 0.5)]),
            cost_per_hour=random.choice([0, self.money("driver", 20)]),
            max_trip_minutes=self.minutes(*longest) if self.maybe(0.25) else None,
            back_by=self.moment(1.1, 1.7) if self.maybe(0.25) else None,
        )
