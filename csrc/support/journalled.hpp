// An array whose edits can be undone in time proportional to the entries they touched.
#pragma once

#include "support/numeric.hpp"

namespace tousched {

template <class Entry>
class Journalled {
  public:
    Journalled(int size, const Entry& entry)
        : current_(size, entry), committed_(size, entry), edited_(size + 1), is_edited_(size) {}

    int size() const { return count(current_); }
    const Entry& operator[](int index) const { return current_[index]; }

    TOUSCHED_INLINE Entry& edit(int index) {
        // Without a branch, which would be hard to predict.
        edited_[edits_] = index;
        edits_ += 1 - is_edited_[index];
        is_edited_[index] = 1;
        return current_[index];
    }

    void commit() { copy_edited(current_, committed_); }
    void rollback() { copy_edited(committed_, current_); }

  private:
    TOUSCHED_INLINE void copy_edited(const std::vector<Entry>& from, std::vector<Entry>& to) {
        for (size_t k = 0; k < edits_; ++k) {
            const int index = edited_[k];
            to[index] = from[index];
            is_edited_[index] = 0;
        }
        edits_ = 0;
    }

    std::vector<Entry> current_, committed_;
    std::vector<int> edited_;
    std::vector<uint16_t> is_edited_;
    size_t edits_ = 0;
};

}  // namespace tousched
