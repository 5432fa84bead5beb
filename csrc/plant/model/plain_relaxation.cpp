#include "plant/model/plain_relaxation.hpp"

#include <map>

#include "search/parameters.hpp"

namespace tousched::plant {
namespace {

class Relaxer {
  public:
    Relaxer(const Problem& problem, double hard_rate) : problem_(problem), hard_rate_(hard_rate) {
        const Input& whole = problem.input;
        Input& input = result.input;
        input.tariff = whole.tariff, input.horizon = whole.horizon, input.plain = true;
        input.customers = whole.customers, input.traffic = whole.traffic, input.fleet = whole.fleet;
        input.dock_closed = whole.dock_closed, input.staged = whole.staged;
        for (int part = 0; part < count(problem.price.parts()); ++part) {
            const Curve::Part& each = problem.price.parts()[part];
            const double until = std::min(problem.price.part_end(part), problem.horizon);
            if (each.slope < 0 && until > each.x) earnings_ += each.slope * (until - each.x);
        }
        find_base_power();
        for (int job = 0; job < problem.size(); ++job) add_job(job);
        for (const Machine& machine : problem.machines) add_machine(machine);
        add_trip_cost();
        add_meter();
        result.least_with_deferral += result.offset;
    }

    PlainRelaxation result;

  private:
    // While it runs no job.
    std::pair<double, double> draws_between_jobs(const Machine& machine) const {
        std::vector<double> draws{machine.idle_kw};
        if (problem_.has_setups) draws.push_back(machine.setup_kw);
        for (const SleepState& state : machine.sleep)
            draws.insert(draws.end(), {state.power, state.enter_kw, state.wake_kw});
        return {std::ranges::min(draws), std::ranges::max(draws)};
    }

    // What every machine draws at all times is a constant, and is taken off each job's power.
    void find_base_power() {
        for (int job : problem_.made) {
            base_kw_ = std::min(base_kw_, problem_.jobs[job].power);
            highest_kw_ = std::max(highest_kw_, problem_.jobs[job].power);
        }
        for (const Machine& machine : problem_.machines) {
            if (machine.power_factor > 0)
                base_kw_ =
                    std::min(base_kw_, draws_between_jobs(machine).first / machine.power_factor);
        }
    }

    // Alone and unbroken, as a plain plant's jobs must be able to.
    bool can_end_by(int index, double deadline) const {
        const Job& job = problem_.jobs[index];
        return std::ranges::any_of(problem_.machines_for(index), [&](int k) {
            const Machine& machine = problem_.machines[k];
            const Work work{0, job.duration * machine.time_factor, false};
            return machine.calendar.first_times(work, machine.opens, job.earliest_start).end <=
                   std::min(deadline, problem_.horizon) + kLeeway;
        });
    }

    void add_job(int index) {
        const Job& job = problem_.jobs[index];
        const auto has_downtime = [&](int k) { return !problem_.machines[k].calendar.empty(); };
        const bool may_pause =
            job.pausable && std::ranges::any_of(problem_.machines_for(index), has_downtime);
        const bool fits_a_truck = job.ships() && job.weight <= problem_.largest_truck + kLeeway;
        const bool is_kept = !job.in_stock && (problem_.customers.empty() || fits_a_truck) &&
                             can_end_by(index, job.has_hard_due() ? job.wished_end : kInfinity);
        // Under immediate dispatch, any job may be the one that sets its truck's departure.
        if (problem_.immediate && job.ships() && (!is_kept || job.wait > 0))
            result.is_valid = false;
        if (!job.in_stock && (!job.figures.empty() || (is_kept && may_pause)))
            result.is_valid = false;
        if (!is_kept) {
            if (!job.in_stock) dropped_kw_ = std::max(dropped_kw_, job.power);
            return;
        }

        JobInput& plain = result.input.jobs.emplace_back();
        plain.duration = job.duration, plain.power = job.power - base_kw_;
        plain.weight = job.weight, plain.customer = job.customer, plain.machines = job.machines;
        plain.release = job.earliest_start;
        if (job.has_hard_due()) {
            plain.due = job.due;
        } else if (job.due < kInfinity && job.late_rate >= hard_rate_ &&
                   can_end_by(index, job.wished_end)) {
            plain.due = job.due, result.is_valid = false;
        }
        if (job.optional)
            result.least_with_deferral = std::min(result.least_with_deferral, job.defer_cost);
        result.jobs.push_back(index);
    }

    void add_machine(const Machine& machine) {
        MachineInput& plain = result.input.machines.emplace_back();
        plain.speed_factor = machine.speed_factor, plain.power_factor = machine.power_factor;
        plain.downtime = machine.downtime;
        if (machine.opens > 0) plain.downtime.insert(plain.downtime.end(), {-1, machine.opens});

        const double base = base_kw_ * machine.power_factor;
        const double highest =
            std::max(draws_between_jobs(machine).second, dropped_kw_ * machine.power_factor);
        result.offset += base * problem_.price(problem_.horizon) + (highest - base) * earnings_;
        result.least_with_deferral += highest_kw_ * machine.power_factor * earnings_;
    }

    void add_trip_cost() {
        if (problem_.customers.empty()) return;
        const Kind& kind = problem_.fleet[0];
        double km = kInfinity;
        for (const Customer& customer : problem_.customers)
            km = std::min(km, kind.km_to_serve(customer));
        result.input.fleet[0].truck.trip_cost += kind.cost_per_km * km;
        if (problem_.immediate && kind.loading > 0) result.is_valid = false;
    }

    // A surplus may earn more than the tariff. Demand charges only add.
    void add_meter() {
        const Intervals& meter = problem_.meter;
        double idle_kw = 0;
        for (const Machine& machine : problem_.machines) idle_kw += machine.idle_kw;
        result.offset += meter.fixed_cost;
        for (int k = 0; k < meter.size(); ++k)
            result.offset +=
                std::min(0.0, meter.idle_load[k] - idle_kw) * std::max(0.0, meter[k].surplus_rate);
    }

    const Problem& problem_;
    double hard_rate_;
    double earnings_ = 0;  // Of a kW through all negative prices, as a negative cost.
    // At a power factor of 1.
    double base_kw_ = kInfinity, highest_kw_ = 0, dropped_kw_ = 0;
};

}  // namespace

Plan PlainRelaxation::from_plant(const Plan& plan) const {
    Plan plain = Plan::blank(count(jobs));
    std::map<int, int> trucks;
    for (int k = 0; k < count(jobs); ++k) {
        const int job = jobs[k], truck = plan.truck[job];
        plain.machine[k] = plan.machine[job], plain.start[k] = plan.start[job];
        if (truck != kNone) plain.truck[k] = trucks.emplace(truck, count(trucks)).first->second;
    }
    return plain;
}

Plan PlainRelaxation::to_plant(const Plan& plan, int plant_jobs) const {
    Plan whole = Plan::blank(plant_jobs);
    std::map<int, int> turns;  // Counted vehicles take the trips in turn.
    for (int k : sorted_by(indices(count(jobs)), [&](int j) { return plan.departure[j]; })) {
        const int job = jobs[k];
        whole.machine[job] = plan.machine[k], whole.start[job] = plan.start[k];
        if (input.customers.empty()) continue;
        whole.truck[job] = plan.truck[k], whole.departure[job] = plan.departure[k];
        whole.vehicle[job] = turns.emplace(plan.truck[k], count(turns)).first->second;
    }
    return whole;
}

std::optional<PlainRelaxation> plain_relaxation(const Problem& problem, double hard_rate) {
    const auto waits = [&](int job) { return !problem.jobs[job].predecessors.empty(); };
    const double most_unlike = kMostUnlikeJobs * count(problem.made);
    if (problem.made.empty() || count(problem.fleet) > 1 ||
        (problem.has_routes() && count(problem.customers) > 1) ||
        static_cast<double>(std::ranges::count_if(problem.made, waits)) > most_unlike)
        return {};
    PlainRelaxation relaxation = Relaxer(problem, hard_rate).result;
    if (count(problem.made) - count(relaxation.jobs) > most_unlike) return {};
    return relaxation;
}

}  // namespace tousched::plant
