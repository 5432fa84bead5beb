#include "plain/model/problem.hpp"

#include "model/price_curve.hpp"

namespace tousched::plain {

Problem::Problem(const Input& input)
    : orders(input.customers.size()),
      price(price_curve(input)),
      dock(input.customers.empty() ? Closures() : Closures(input.dock_closed)),
      truck(input.customers.empty() ? TruckInput{} : input.fleet[0].truck),
      horizon(input.horizon),
      delivers(!input.customers.empty()),
      staged(delivers && input.staged),
      immediate(delivers && !input.staged),
      has_time_limits(!dock.empty()) {
    for (const MachineInput& given : input.machines) {
        machines.push_back({1 / given.speed_factor, given.power_factor, Closures(given.downtime)});
        has_time_limits |= !given.downtime.empty();
    }
    for (const CustomerInput& customer : input.customers)
        roads.emplace_back(customer.distance, input.traffic[customer.traffic], truck, dock);
    for (const JobInput& given : input.jobs) {
        Job job{given.duration, given.power,
                given.weight,   std::max(given.release, 0.0),
                given.due,      std::max(given.customer, 0),
                given.machines, horizon,
                kInfinity};
        has_time_limits |= job.release > 0 || job.due < kInfinity;
        if (!delivers) {
            job.deadline = std::min(horizon, job.due);
        } else {
            orders[job.customer].push_back(size());
            if (job.due < kInfinity) {
                job.latest_departure =
                    dock.last_free(roads[job.customer].departure_to_arrive(job.due));
            }
        }
        jobs.push_back(std::move(job));
    }
    double largest_price = 0, largest_factor = 0;
    for (const Curve::Part& part : price.parts())
        largest_price = std::max(largest_price, std::abs(part.y));
    for (const Machine& machine : machines)
        largest_factor = std::max(largest_factor, machine.power_factor);
    for (const Job& job : jobs) rounding += 1e-15 * largest_price * largest_factor * job.power;
}

}  // namespace tousched::plain
