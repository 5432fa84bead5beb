#include "plant/model/problem.hpp"

#include "model/price_curve.hpp"

namespace tousched::plant {
namespace {

// Of a job: in all, and for its own customer and each other one.
constexpr int kCompanions = 64, kOwnCompanions = 16, kOtherCompanions = 4;

int count_families(const Input& input) {
    int highest = kNone;
    for (const JobInput& job : input.jobs) highest = std::max(highest, job.family);
    for (const MachineInput& machine : input.machines) {
        highest = std::max(highest, machine.initial_family);
    }
    return highest + 1;
}

}  // namespace

Problem::Problem(const Input& input)
    : input(input),
      price(price_curve(input)),
      meter(input),
      resources(input.resources),
      dock(input.dock_closed),
      horizon(input.horizon),
      now(input.now),
      move_cost(input.move_cost),
      allow_late(input.allow_late),
      immediate(!input.customers.empty() && !input.staged),
      families(count_families(input)),
      fixed_cost(meter.fixed_cost),
      has_meter(meter.has_limit || meter.has_surplus || !meter.charges.empty()),
      minds_moves(move_cost > 0),
      all_machines_(indices(count(input.machines))),
      distances_(input.distances) {
    add_machines(input);
    add_fleet(input);
    for (const JobInput& job : input.jobs) add_job(job);
    find_old_trips();
    find_order();
    find_windows();
    find_chains();
    find_companions();
}

void Problem::add_machines(const Input& input) {
    for (const auto& table : input.setup_tables) setup_tables_.emplace_back(table, count(families));
    for (const MachineInput& given : input.machines) {
        const double waking =
            given.asleep_in == kNone ? 0 : given.sleep[given.asleep_in].wake_minutes;
        const double entering = given.home == kNone ? 0 : given.sleep[given.home].enter_minutes;
        double resting_kw = given.idle_kw;
        for (const SleepState& state : given.sleep) resting_kw = std::min(resting_kw, state.power);
        machines.push_back({given, 1 / given.speed_factor,
                            Calendar(given.downtime, given.unstaffed),
                            Sleep(given, price, horizon, count(input.jobs)), given.opens + waking,
                            horizon - entering, resting_kw});
        fixed_cost += given.idle_kw * price(horizon);
        has_rests |= !given.sleep.empty(), has_batches |= !given.capacities.empty();
        has_setup_fees |= !families.empty() && !input.setup_tables[given.fee_table].empty();
        has_setups |= has_setup_fees;
        has_setups |= !families.empty() &&
                      (given.setup_minutes > 0 || !input.setup_tables[given.setup_table].empty());
    }
}

void Problem::add_fleet(const Input& input) {
    for (const Profile& speeds : input.traffic) traffic.emplace_back(speeds);
    for (const CustomerInput& given : input.customers) {
        customers.push_back({given, Closures(given.closed), {}});
        has_misfits |= !given.barred.empty();
    }
    const size_t size = has_routes() ? customers.size() : 0;
    for (size_t k = 0; k < size * size; ++k)
        transposed_.push_back(distances_[k % size * size + k / size]);
    if (transposed_ == distances_) transposed_ = {};
    const bool steady = std::ranges::all_of(traffic, &Traffic::steady);
    const bool always_open =
        std::ranges::all_of(customers, [](const Customer& each) { return each.hours.empty(); });
    for (const KindInput& given : input.fleet) {
        const TruckInput& truck = given.truck;
        fleet.push_back(
            {given, vehicles, truck.load_base - truck.load_per_kg * truck.reference_load});
        Kind& kind = fleet.back();
        kind.km_rate = kInfinity;
        for (const Traffic& road : traffic) {
            const double litres =
                std::min(kind.litres_per_km(road.slowest), kind.litres_per_km(road.fastest));
            kind.km_rate =
                std::min(kind.km_rate, kind.cost_per_km + kind.time_rate * 60 / road.fastest +
                                           truck.fuel_price * litres * kind.load_factor(0));
        }
        largest_truck = std::max(largest_truck, truck.capacity);
        vehicles += count(given.free_from), has_misfits |= !given.capacities.empty();
        const bool by_the_hour = given.time_rate > 0 || given.longest_trip < kInfinity;
        waiting_may_pay |=
            (by_the_hour && !(steady && always_open)) || (truck.fuel_price > 0 && !steady);
    }
}

void Problem::add_job(const JobInput& given) {
    const int index = size();
    Job job{given, {}};
    if (!given.figures.empty()) {
        job.figures.clear();
        for (int m : all_machines_) {
            const Machine& machine = machines[m];
            job.figures.push_back(
                {m, job.duration * machine.time_factor, job.power * machine.power_factor});
        }
        for (const Figures& own : given.figures) job.figures[own.machine] = own;
    }
    eligible_.resize(eligible_.size() + machines.size(), job.machines.empty());
    for (int machine : job.machines) eligible_[index * machines.size() + machine] = true;
    if (job.ships() && job.has_hard_due() && !allow_late && job.due < kInfinity)
        job.due = customers[job.customer].hours.last_free(job.due);
    if (!job.in_stock) made.push_back(index);
    if (!job.in_stock && job.family != kNone) families[job.family].push_back(index);
    if (job.ships()) shipped.push_back(index), customers[job.customer].jobs.push_back(index);
    if (job.in_stock && (last_made == kNone || job.release > jobs[last_made].release))
        last_made = index;
    has_precedence |= !job.predecessors.empty();
    has_needs |= !job.needs.empty();
    for (const Need& need : job.needs) has_crews |= resources[need.resource].is_crew;
    if (job.ships() && (job.perishes() || job.deliver_from > 0))
        has_delivery_windows = waiting_may_pay = true;
    const Place& before = job.before;
    minds_moves |= before.run_frozen || before.departure_frozen;
    waiting_may_pay |= before.trip != kNone && (move_cost > 0 || before.departure_frozen);
    jobs.push_back(std::move(job));
}

void Problem::find_old_trips() {
    for (int job : sorted_by(shipped, [&](int each) { return jobs[each].before.call; })) {
        const int trip = jobs[job].before.trip;
        if (trip == kNone) continue;
        old_trips.resize(std::max(count(old_trips), trip + 1));
        old_trips[trip].push_back(job);
    }
}

void Problem::find_order() {
    std::vector<int> waiting_for;
    for (int job = 0; job < size(); ++job) {
        for (int predecessor : jobs[job].predecessors) jobs[predecessor].successors.push_back(job);
        waiting_for.push_back(count(jobs[job].predecessors));
        if (jobs[job].predecessors.empty()) in_order.push_back(job);
    }
    for (int rank = 0; rank < count(in_order); ++rank) {
        jobs[in_order[rank]].rank = rank;
        for (int successor : jobs[in_order[rank]].successors) {
            if (--waiting_for[successor] == 0) in_order.push_back(successor);
        }
    }
}

void Problem::find_windows() {
    for (int index : in_order) {
        Job& job = jobs[index];
        job.earliest_start = job.release;
        if (job.in_stock) continue;
        double free_from = job.shortest = kInfinity;
        for (int machine : machines_for(index)) {
            job.shortest = std::min(job.shortest, duration(index, machine));
            free_from = std::min(free_from, machines[machine].free_from);
        }
        job.earliest_start = std::max(job.earliest_start, free_from);
        for (int predecessor : job.predecessors) {
            const Job& s = jobs[predecessor];
            job.earliest_start =
                std::max(job.earliest_start, s.earliest_start + s.shortest + s.wait);
        }
    }

    double loading = kInfinity;
    for (const Kind& kind : fleet) loading = std::min(loading, kind.loading);
    for (int rank = size() - 1; rank >= 0; --rank) {
        Job& job = jobs[in_order[rank]];
        job.wished_end = job.due;
        if (job.ships() && job.due < kInfinity) {
            const Customer& customer = customers[job.customer];
            const double departure =
                traffic_to(job.customer)
                    .departure_to_arrive(customer.hours.last_free(job.due), customer.distance);
            job.wished_end = dock.last_free(departure) - loading - job.wait;
        }
        job.latest_end = std::min(horizon, job.has_hard_due() ? job.wished_end : kInfinity);
        if (job.fixed) job.latest_end = std::min(job.latest_end, job.release + job.shortest);
        if (!job.has_hard_due() && job.due < kInfinity)
            job.delay_rate = job.late_rate, job.delay_fee = job.late_fee;
        if (job.start_by < kInfinity)
            job.latest_end = std::min(job.latest_end, job.start_by + job.shortest);
        job.optional = !job.must_stay && (allow_late || job.has_defer_cost());
        for (int successor : job.successors) {
            const Job& f = jobs[successor];
            job.wished_end = std::min(job.wished_end, f.wished_end - f.shortest - job.wait);
            job.latest_end = std::min(job.latest_end, f.latest_end - f.shortest - job.wait);
            job.delay_rate = std::max(job.delay_rate, f.delay_rate);
            job.delay_fee = std::max(job.delay_fee, f.delay_fee);
            job.optional &= f.optional;
        }
        job.wished_end = std::min(job.wished_end, job.latest_end);
    }
}

// What follows a step that must run, and cannot wait for ever, must run too.
void Problem::find_chains() {
    std::vector<int> needed;
    for (int index : made) {
        Job& job = jobs[index];
        if (!job.optional) needed.push_back(index);
        if (!job.perishes() || count(job.successors) != 1) continue;
        Job& next = jobs[job.successors[0]];
        if (next.previous_in_chain == kNone)
            next.previous_in_chain = index, job.next_in_chain = job.successors[0];
    }
    while (!needed.empty()) {
        const Job& job = jobs[needed.back()];
        needed.pop_back();
        const auto need = [&](int other) {
            if (std::exchange(jobs[other].optional, false)) needed.push_back(other);
        };
        std::ranges::for_each(job.predecessors, need);
        if (job.perishes() && !job.in_stock) std::ranges::for_each(job.successors, need);
    }
    for (int rank = size() - 1; rank >= 0; --rank) {
        const Job& job = jobs[in_order[rank]];
        if (job.optional) optional.push_back(in_order[rank]);
        has_max_waits |= job.perishes() && !job.successors.empty();
    }
}

std::vector<int> Problem::nearest_customers(int customer) const {
    std::vector<std::pair<double, int>> others;
    for (int other = 0; has_routes() && other < count(customers); ++other) {
        if (other == customer || customers[other].jobs.empty()) continue;
        others.emplace_back(distance(customer, other) + distance(other, customer), other);
    }
    const int kept = std::min(count(others), kCompanions);
    std::partial_sort(others.begin(), others.begin() + kept, others.end());
    std::vector<int> nearest{customer};
    for (int k = 0; k < kept; ++k) nearest.push_back(others[k].second);
    return nearest;
}

void Problem::find_companions() {
    const auto when = [&](int job) { return std::pair(jobs[job].wished_end, job); };
    for (Customer& customer : customers) customer.jobs = sorted_by(customer.jobs, when);
    for (int customer = 0; customer < count(customers); ++customer) {
        if (customers[customer].jobs.empty()) continue;
        const std::vector<int> nearest = nearest_customers(customer);
        for (int job : customers[customer].jobs) {
            std::vector<int>& companions = jobs[job].companions;
            for (int k = 0; k < count(nearest) && count(companions) < kCompanions; ++k) {
                const std::vector<int>& theirs = customers[nearest[k]].jobs;
                const int most =
                    std::min(count(theirs), k == 0 ? kOwnCompanions : kOtherCompanions);
                const auto middle =
                    std::ranges::lower_bound(theirs, when(job), {}, when) - theirs.begin();
                const int first =
                    std::clamp(static_cast<int>(middle) - most / 2, 0, count(theirs) - most);
                for (int other : std::span(theirs).subspan(first, most)) {
                    if (other != job) companions.push_back(other);
                }
            }
        }
    }
}

}  // namespace tousched::plant
