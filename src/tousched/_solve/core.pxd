from libc.stdint cimport int64_t, uint64_t
from libcpp cimport bool
from libcpp.string cimport string
from libcpp.vector cimport vector


cdef extern from "solve.hpp" namespace "tousched" nogil:
    cdef cppclass JobInput:
        double duration, power, weight, release, due
        int customer
        vector[int] machines

    cdef cppclass MachineInput:
        double speed_factor, power_factor
        vector[double] downtime

    cdef cppclass CustomerInput:
        double distance
        vector[double] ends, speeds

    cdef struct TruckInput:
        double capacity, fuel_price, trip_cost
        double economy_base, economy_per_kmh, load_base, load_per_kg, reference_load

    cdef cppclass Input:
        vector[JobInput] jobs
        vector[MachineInput] machines
        vector[CustomerInput] customers
        vector[double] tariff_ends, prices, dock_closed
        TruckInput truck
        double horizon
        bool staged

    cdef struct Plan:
        vector[int] machine, truck
        vector[double] start, departure
        double cost, violation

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
