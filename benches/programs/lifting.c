#include "lists.h"

static inline long mirror(long i, long n) { return i < 0 ? -i : i < n ? i : 2 * (n - 1) - i; }

static void forward(int64_t *a, long n) {
    for (long i = 1; i < n; i += 2) a[i] -= (a[i - 1] + a[mirror(i + 1, n)]) >> 1;
    for (long i = 0; i < n; i += 2) a[i] += (a[mirror(i - 1, n)] + a[mirror(i + 1, n)] + 2) >> 2;
}

static void backward(int64_t *a, long n) {
    for (long i = 0; i < n; i += 2) a[i] -= (a[mirror(i - 1, n)] + a[mirror(i + 1, n)] + 2) >> 2;
    for (long i = 1; i < n; i += 2) a[i] += (a[i - 1] + a[mirror(i + 1, n)]) >> 1;
}

int main(int argc, char **argv) {
    const long passes = atol(argv[1]);
    long n;
    int64_t *a = read_cells(argv[2], &n);
    for (long pass = 0; pass < passes; pass++) {
        forward(a, n);
        a[pass % n] += 1;
        backward(a, n);
    }
    printf("%ld ", passes);
    print_cells(a, n, "\n");
}
