/* Two processes on a pair of sockets multiply a matrix whose rows they share. The first prints the product. */
#define _POSIX_C_SOURCE 200809L

#include <stdio.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "pnt.h"

/* These messages are short, so a send never waits. */
static int32_t exchange(
    void *context, int32_t destination, const void *sent, int32_t sent_bytes, int32_t source, void *received, int32_t received_bytes)
{
    int link = *(int *)context;
    if (destination >= 0 && send(link, sent, sent_bytes, 0) != sent_bytes) {
        return 1;
    }
    return source >= 0 && recv(link, received, received_bytes, MSG_WAITALL) != received_bytes;
}

int main(void)
{
    int links[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, links) != 0) {
        return 1;
    }

    int rank = fork() == 0;
    const double matrix[] = {1, 2, 3, 4, 5, 6}, x[] = {1, 2};
    double product[3];
    pnt_communicator *ranks;
    pnt_operator *own, *whole;
    if (pnt_communicator_callback(rank, 2, exchange, &links[rank], &ranks) || pnt_operator_dense(1 + rank, 2, matrix + 2 * rank, &own) ||
        pnt_operator_split_by_rows(own, ranks, &whole) || pnt_apply(whole, x, product)) {
        puts(pnt_error_message());
        return 1;
    }

    if (rank == 0) {
        wait(NULL);
        printf("%g %g %g\n", product[0], product[1], product[2]);
    }
    return pnt_free(whole) || pnt_free(own) || pnt_free(ranks);
}
