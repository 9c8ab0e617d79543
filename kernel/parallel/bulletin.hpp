// What threads tell each other, in the order of posting. An item is kept until all have read it.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace berge {

// One member's handle on the bulletin. It reads what the others post after it has joined.
template <class Item>
class Bulletin {
 public:
  Bulletin() = default;
  Bulletin(Bulletin&&) = default;

  // A handle for one more member.
  Bulletin join() const {
    const std::lock_guard lock(shared_->mutex);
    shared_->unread.emplace_back();
    return Bulletin(shared_, shared_->unread.size() - 1);
  }

  // They are numbered from 0.
  int member() const { return member_; }
  int members() const {
    const std::lock_guard lock(shared_->mutex);
    return shared_->unread.size();
  }

  // Posts `items`, and replaces them with the news. A member that lags far behind misses some.
  void exchange(std::vector<Item>& items) {
    const std::lock_guard lock(shared_->mutex);
    for (int other = 0; other < shared_->unread.size(); ++other) {
      std::vector<Item>& unread = shared_->unread[other];
      if (other == member_ || unread.size() > kMostUnread) continue;
      unread.insert(unread.end(), items.begin(), items.end());
    }
    items.clear();
    items.swap(shared_->unread[member_]);
  }

 private:
  static constexpr std::size_t kMostUnread = 1 << 16;

  struct Shared {
    std::mutex mutex;
    std::vector<std::vector<Item>> unread = std::vector<std::vector<Item>>(1);
  };

  Bulletin(std::shared_ptr<Shared> shared, int member)
      : shared_(std::move(shared)), member_(member) {}

  std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
  int member_ = 0;
};

}  // namespace berge
