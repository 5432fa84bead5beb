// The minutes that a table lists between two families.
#pragma once

#include "model/input.hpp"
#include "support/numeric.hpp"

namespace tousched::plant {

class SetupTable {
  public:
    static constexpr double kUnlisted = -1;

    // Only the families that the table names get a row and a column.
    SetupTable(const std::vector<SetupInput>& entries, int families)
        : lines_(entries.empty() ? 0 : families, 0) {
        for (const SetupInput& entry : entries) {
            for (int family : {entry.before, entry.after}) {
                if (lines_[family] == 0) lines_[family] = static_cast<int>(width_++);
            }
        }
        if (width_ * width_ > kMostCellsPerEntry * entries.size() + kFewCells) {
            sparse_ = entries;
            std::ranges::stable_sort(sparse_, {}, pair_of);
            return;
        }
        cells_.assign(width_ * width_, kUnlisted);
        for (const SetupInput& entry : entries) {
            cells_[cell(entry.before, entry.after)] = entry.minutes;
        }
    }

    TOUSCHED_INLINE double operator()(int before, int after) const {
        if (lines_.empty()) return kUnlisted;
        if (sparse_.empty()) return cells_[cell(before, after)];
        const std::pair wanted(before, after);
        const auto found = std::ranges::lower_bound(sparse_, wanted, {}, pair_of);
        return found != sparse_.end() && pair_of(*found) == wanted ? found->minutes : kUnlisted;
    }

  private:
    static constexpr size_t kMostCellsPerEntry = 16, kFewCells = 10'000;

    static std::pair<int, int> pair_of(const SetupInput& entry) {
        return {entry.before, entry.after};
    }
    size_t cell(int before, int after) const { return lines_[before] * width_ + lines_[after]; }

    std::vector<int> lines_;
    size_t width_ = 1;
    std::vector<double> cells_;
    std::vector<SetupInput> sparse_;
};

}  // namespace tousched::plant
