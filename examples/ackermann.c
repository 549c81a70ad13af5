// Ackermann's function: m falls, or m stays and n falls, whatever a call returns.
int ack(int m, int n) {
  if (m <= 0) return n + 1;
  if (n <= 0) return ack(m - 1, 1);
  return ack(m - 1, ack(m, n - 1));
}
