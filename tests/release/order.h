/* order, compiled by rpp. */

#include <stdint.h>

#ifndef RPP_STATUSES
#define RPP_STATUSES
enum { RPP_OK, RPP_OVERFLOW, RPP_BROKEN_PROMISE };
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Each runs in place on 3 wires: a, b, swapped.
   Unless it returns RPP_OK, it leaves them as they were. */
int rpp_order(int64_t *wires);
int rpp_order_inverse(int64_t *wires);

#ifdef __cplusplus
}
#endif
