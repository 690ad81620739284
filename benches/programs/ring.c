#include "lists.h"

int main(int argc, char **argv) {
    const long steps = atol(argv[1]);
    long count;
    int64_t *before = read_cells(argv[2], &count), *now = read_cells(argv[3], &count);
    const long n = count;
    for (long step = 0; step < steps; step++) {
        for (long i = 0; i < n; i++) {
            const long left = i > 0 ? i - 1 : n - 1, right = i + 1 < n ? i + 1 : 0;
            before[i] = now[left] + now[right] - before[i];
        }
        int64_t *next = before;
        before = now;
        now = next;
    }
    printf("%ld ", steps);
    print_cells(before, n, " ");
    print_cells(now, n, "\n");
}
