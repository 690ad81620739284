#include "lists.h"

static void xtea(uint32_t v[2], const uint32_t key[4]) {
    uint32_t v0 = v[0], v1 = v[1], sum = 0;
    for (int round = 0; round < 32; round++) {
        v0 += (((v1 << 4) ^ (v1 >> 5)) + v1) ^ (sum + key[sum & 3]);
        sum += 0x9E3779B9;
        v1 += (((v0 << 4) ^ (v0 >> 5)) + v0) ^ (sum + key[(sum >> 11) & 3]);
    }
    v[0] = v0;
    v[1] = v1;
}

int main(int argc, char **argv) {
    const long blocks = atol(argv[1]);
    uint32_t v[2], key[4];
    sscanf(argv[2], "[%u,%u]", &v[0], &v[1]);
    sscanf(argv[3], "[%u,%u,%u,%u]", &key[0], &key[1], &key[2], &key[3]);
    for (long block = 0; block < blocks; block++) xtea(v, key);
    printf("%ld [%u,%u] [%u,%u,%u,%u]\n", blocks, v[0], v[1], key[0], key[1], key[2], key[3]);
}
