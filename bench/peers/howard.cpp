// Reads a DIMACS graph, and prints the weight and length of a cycle of least mean and the seconds
// that LEMON's HowardMmc took to find it. Reading and building the graph are not timed.
#include <lemon/howard_mmc.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdio>

int main() {
  using Graph = lemon::SmartDigraph;
  Graph graph;
  Graph::ArcMap<long long> weights(graph);
  int states, arcs, from, to;
  long long weight;
  if (std::scanf("p %*s %d %d", &states, &arcs) != 2) return 2;
  for (int state = 0; state < states; ++state) graph.addNode();
  while (std::scanf(" a %d %d %lld", &from, &to, &weight) == 3)
    weights[graph.addArc(graph.nodeFromId(from - 1), graph.nodeFromId(to - 1))] = weight;

  auto start = std::chrono::steady_clock::now();
  lemon::HowardMmc<Graph, Graph::ArcMap<long long>> solver(graph, weights);
  if (!solver.run()) return 1;
  std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::printf("%lld %d %f\n", solver.cycleCost(), solver.cycleSize(), seconds.count());
}
