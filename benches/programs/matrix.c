#include "lists.h"

static void multiply_add(int64_t *c, const int64_t *a, const int64_t *b, long n) {
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            int64_t sum = 0;
            for (long t = 0; t < n; t++) sum += a[i * n + t] * b[t * n + j];
            c[i * n + j] += sum;
        }
    }
}

static void print_matrix(const int64_t *m, long n, const char *after) {
    putchar('[');
    for (long i = 0; i < n; i++) print_cells(m + i * n, n, i + 1 < n ? "," : "");
    printf("]%s", after);
}

/* The matrices are square. */
int main(int argc, char **argv) {
    const long times = atol(argv[1]);
    long count, n = 0;
    int64_t *c = read_cells(argv[2], &count);
    const int64_t *a = read_cells(argv[3], &count), *b = read_cells(argv[4], &count);
    while (n * n < count) n++;
    for (long time = 0; time < times; time++) multiply_add(c, a, b, n);
    printf("%ld ", times);
    print_matrix(c, n, " ");
    print_matrix(a, n, " ");
    print_matrix(b, n, "\n");
}
