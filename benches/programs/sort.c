#include "lists.h"

static void insertion_sort(int64_t *a, int64_t *moves, long n) {
    for (long i = 0; i < n; i++) {
        const int64_t value = a[i];
        long j = i;
        for (; j > 0 && a[j - 1] > value; j--) a[j] = a[j - 1];
        a[j] = value;
        moves[i] += i - j;
    }
}

int main(int argc, char **argv) {
    long n;
    int64_t *a = read_cells(argv[1], &n), *moves = read_cells(argv[2], &n);
    insertion_sort(a, moves, n);
    print_cells(a, n, " ");
    print_cells(moves, n, "\n");
}
