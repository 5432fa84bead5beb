#include "plain/model/road.hpp"

namespace tousched::plain {

Road::Road(double km, const Profile& speeds, const TruckInput& truck, const Closures& dock)
    : length_(km) {
    std::vector<double> km_per_minute, bill_per_minute;
    for (double speed : speeds.values) {
        const double km_per_litre = truck.economy_base + truck.economy_per_kmh * speed;
        km_per_minute.push_back(speed / 60);
        bill_per_minute.push_back(truck.fuel_price * speed / 60 / km_per_litre);
    }
    distance_by_ = Curve::integral(speeds.ends, km_per_minute);
    time_at_ = distance_by_.inverse();
    const Curve bill_by = Curve::integral(speeds.ends, bill_per_minute);

    // The bill is linear until the departure or the arrival meets a change of speed.
    std::vector<double> kinks;
    for (const Curve::Part& part : distance_by_.parts()) {
        kinks.push_back(part.x);
        kinks.push_back(std::max(0.0, departure_to_arrive(part.x)));
    }
    std::sort(kinks.begin(), kinks.end());
    std::vector<Curve::Part> parts;
    for (double time : kinks) {
        if (!parts.empty() && time - parts.back().x <= kTimeNoise) continue;
        const double bill = bill_by(arrival(time)) - bill_by(time);
        if (!parts.empty()) {
            Curve::Part& last = parts.back();
            if (std::abs(bill - last.y) > cost_noise(bill)) {
                last.slope = (bill - last.y) / (time - last.x);
            }
        }
        parts.push_back({time, bill, 0});
    }
    fuel_ = Curve(std::move(parts));
    find_dips(dock);
}

void Road::find_dips(const Closures& dock) {
    std::vector<double> times;
    const auto& parts = fuel_.parts();
    for (int k = 1; k < count(parts); ++k) {
        const bool bottom = parts[k - 1].slope < 0 && parts[k].slope >= 0;
        if (bottom && dock.next_free(parts[k].x) == parts[k].x) times.push_back(parts[k].x);
    }
    for (int k = 0; k < dock.size(); ++k) {
        if (dock.begin(k) > 0) times.push_back(dock.begin(k));
        if (dock.end(k) > 0) times.push_back(dock.end(k));
        if (dock.begin(k) > parts.back().x) break;  // From here on the bill is constant.
    }
    std::sort(times.begin(), times.end());

    const int size = count(times);
    dips_.resize(size);
    for (int k = size - 1; k >= 0; --k) {
        const double bill = fuel_(times[k]);
        int lower = k + 1;
        while (lower < size && dips_[lower].bill >= bill - cost_noise(bill)) {
            lower = dips_[lower].next_lower;
        }
        dips_[k] = {bill, lower};
    }
    dip_times_ = Locator(std::move(times));
}

}  // namespace tousched::plain
