// Further threads for the nerve, as many as the system grants.
#pragma once

#include <exception>
#include <thread>
#include <vector>

#include "common/interruption.hpp"

namespace ienerve::nerve {

// Runs `own` here and `other` on up to so many further threads, and waits for all. `own` must be
// able to do all the work alone. Neither may throw.
template <class Own, class Other>
void run_beside(std::size_t further, Own own, Other other) {
  std::vector<std::thread> threads;
  try {
    threads.reserve(further);
    while (threads.size() < further)
      threads.emplace_back([&] {
        prepare_thread(nullptr);
        other();
      });
  } catch (const std::exception&) {
    // The system grants no more threads, and those that run will do.
  }
  own();
  for (std::thread& thread : threads) thread.join();
}

}  // namespace ienerve::nerve
