#include "lists.h"

static void fibonacci(int64_t *n, int64_t *a, int64_t *b) {
    if (*n == 0) {
        *a += 1;
        *b += 1;
    } else {
        *n -= 1;
        fibonacci(n, a, b);
        const int64_t sum = *a + *b;
        *a = *b;
        *b = sum;
    }
}

static void unfibonacci(int64_t *n, int64_t *a, int64_t *b) {
    if (*a == *b) {
        *a -= 1;
        *b -= 1;
    } else {
        const int64_t difference = *b - *a;
        *b = *a;
        *a = difference;
        unfibonacci(n, a, b);
        *n += 1;
    }
}

int main(int argc, char **argv) {
    const long rounds = atol(argv[1]);
    int64_t total = atol(argv[2]);
    for (long round = 0; round < rounds; round++) {
        int64_t n = round % 88, a = 0, b = 0;
        fibonacci(&n, &a, &b);
        total += a % 1000;
        unfibonacci(&n, &a, &b);
        /* This adds 0, and keeps the compiler from dropping the way back. */
        total += a + b + n - round % 88;
    }
    printf("%ld %" PRId64 "\n", rounds, total);
}
