from libc.stdint cimport int64_t, uint64_t
from libcpp cimport bool
from libcpp.string cimport string
from libcpp.vector cimport vector


# Cython fills the structs from dicts of the same keys.
cdef extern from "solve.hpp" namespace "tousched" nogil:
    cdef struct Profile:
        vector[double] ends, values

    cdef struct Use:
        double begin "from", end "to", amount

    cdef struct Figures:
        int machine
        double duration, power

    cdef struct Need:
        int resource
        double units

    cdef struct Place:
        int machine, trip, call, kind, vehicle
        double start, departure
        bool run_frozen, departure_frozen

    cdef struct JobInput:
        double duration, power, weight, release, due, wait
        double late_rate, defer_cost, holding_rate, priority
        double late_fee, deliver_from, max_wait, max_duration, start_by
        vector[double] sizes
        int customer, family
        bool pausable, in_stock, fixed, must_stay
        vector[int] machines, predecessors
        vector[Figures] figures
        vector[Need] needs
        Place before

    cdef struct SleepState:
        double power, enter_minutes, enter_kw, wake_minutes, wake_kw

    cdef struct SetupInput:
        int before, after
        double minutes

    cdef struct MachineInput:
        double speed_factor, power_factor, setup_minutes, setup_kw, setup_rate, idle_kw, opens
        int setup_table, fee_table, initial_family, asleep_in, home
        vector[double] downtime, unstaffed, capacities
        vector[SleepState] sleep

    cdef struct ResourceInput:
        double count
        vector[Use] held
        bool is_crew

    cdef struct DemandInput:
        double price, already
        vector[double] windows

    cdef struct SiteInput:
        double origin, interval
        Profile base_load, solar, export_prices, limit
        vector[DemandInput] charges
        vector[Use] draws

    cdef struct CustomerInput:
        double distance, way_home, service
        int traffic
        vector[double] closed
        vector[int] barred

    cdef struct TruckInput:
        double capacity, fuel_price, trip_cost
        double economy_base, economy_per_kmh, load_base, load_per_kg, reference_load

    cdef struct KindInput:
        TruckInput truck
        double loading, cost_per_km, time_rate, longest_trip, back_by
        bool returns, counted
        vector[double] free_from, capacities

    cdef struct Input:
        vector[JobInput] jobs
        vector[MachineInput] machines
        vector[vector[SetupInput]] setup_tables
        vector[ResourceInput] resources
        Profile tariff
        SiteInput site
        vector[CustomerInput] customers
        vector[Profile] traffic
        vector[double] distances, dock_closed
        vector[KindInput] fleet
        double horizon, now, move_cost
        bool staged, allow_late, plain

    cdef struct PlannedRest:
        int machine, state
        double start, end
        bool enters

    cdef struct Plan:
        vector[int] machine, truck, call, kind, vehicle, deferred
        vector[double] start, end, departure
        vector[PlannedRest] rests
        double cost, move_penalty, overdue, unfrozen, left_out, violation

    cdef enum class Method:
        pass

    cdef enum class StopReason:
        pass

    cdef cppclass Limits:
        double seconds, iterations

    cdef cppclass Settings:
        Method method
        uint64_t seed
        int workers
        Limits limits
        int theta_max, phi_max
        Plan initial

    cdef cppclass Monitor:
        void* context
        bool (*on_tick)(void*, double, double, double) noexcept nogil
        bool (*on_best)(void*, const Plan&, double) noexcept nogil

    cdef struct NeighbourhoodStats:
        string name
        int64_t tried, accepted, improved

    cdef cppclass Outcome:
        Plan best
        double lower_bound, iterations
        StopReason stop_reason
        vector[double] history
        vector[NeighbourhoodStats] neighbourhoods

    Outcome core_solve "tousched::solve"(const Input&, const Settings&, const Monitor&) except +
    Outcome core_lower_bound "tousched::lower_bound"(
        const Input&, double, const Monitor&
    ) except +
    Plan core_retimed "tousched::retimed"(const Input&, const Plan&) except +
