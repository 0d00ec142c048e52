// The proximal Newton step (Lee, Sun and Saunders, 2014), which every engine of second order takes:
//
//   1. d minimises  g.d + d.Hd / 2 + the penalty's terms at x + d,  exactly or not.
//   2. A line search along d finds the next point.
//   3. If it finds none, the model was too rough. The engine sharpens it, and goes back to 1.
//
// Engines differ in the form that H takes, and in the variables that hold the point.
#pragma once

#include "methods/driver/method.hpp"
#include "methods/newton_loop/damping.hpp"
#include "methods/newton_loop/line_search.hpp"

namespace vrs {

class NewtonLoop : public Method {
 protected:
  // Returns the step's length, or 0 if even the sharpest model gave no descent.
  double take_step(const Snapshot &from, Snapshot &to) {
    do {
      minimise_model(from);
      if (const double step = search(from, to); step > 0) {
        damping_.observe(step);
        return step;
      }
    } while (sharpen());
    return 0;
  }

  virtual void minimise_model(const Snapshot &at) = 0;
  virtual double search(const Snapshot &from, Snapshot &to) = 0;
  // False if it has nothing better to try.
  virtual bool sharpen() { return false; }

  Damping damping_;  // gives the loss's part of H
};

}  // namespace vrs
