/* Calls generated functions through the headers of release 0.1.0. */

#include <assert.h>

#include "order.h"
#include "root.h"

int main(void) {
    int64_t pair[] = {5, 3, 0};
    assert(rpp_order(pair) == RPP_OK && pair[0] == 3 && pair[1] == 5 && pair[2] == 1);
    assert(rpp_order(pair) == RPP_BROKEN_PROMISE && pair[0] == 3 && pair[1] == 5 && pair[2] == 1);
    assert(rpp_order_inverse(pair) == RPP_OK && pair[0] == 5 && pair[1] == 3 && pair[2] == 0);

    int64_t wires[] = {27, 0, 0, 0, 0}, large[] = {1, 0, 0, 0, INT64_MAX};
    assert(root(wires) == RPP_OK && wires[1] == 2 && wires[2] == 8 && wires[4] == 5);
    assert(root_inverse(wires) == RPP_OK && wires[0] == 27 && wires[4] == 0);
    assert(root(large) == RPP_OVERFLOW && large[2] == 0 && large[4] == INT64_MAX);
    return 0;
}
