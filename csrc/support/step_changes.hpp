// Changes to a step function over whole numbers: noted in any order, and read back in order.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

class StepChanges {
  public:
    explicit StepChanges(int size) : rises_(size), marks_(size / kWord + 1) {}

    // From this index on, the function is higher by so much.
    TOUSCHED_INLINE void add(int index, double rise) {
        uint64_t& marks = marks_[index / kWord];
        if (marks == 0) marked_.push_back(index / kWord);
        marks |= uint64_t{1} << index % kWord;
        rises_[index] += rise;
    }

    // Calls `visit(from, to, change)` for each stretch between two indices noted, and forgets them.
    template <class Visit>
    TOUSCHED_INLINE void drain(Visit visit) {
        std::ranges::sort(marked_);
        int from = kNone;
        double change = 0;
        for (int word : marked_) {
            for (uint64_t marks = std::exchange(marks_[word], 0); marks != 0; marks &= marks - 1) {
                const int index = word * kWord + std::countr_zero(marks);
                if (from != kNone) visit(from, index, change);
                from = index, change += std::exchange(rises_[index], 0);
            }
        }
        marked_.clear();
    }
    void clear() {
        drain([](int, int, double) {});
    }

  private:
    static constexpr int kWord = 64;

    std::vector<double> rises_;
    std::vector<uint64_t> marks_;  // A bit for each index noted.
    std::vector<int> marked_;      // The words that have any.
};

}  // namespace tousched
