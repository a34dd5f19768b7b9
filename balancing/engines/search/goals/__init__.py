"""One search for each goal: the stations, the cycle time, the floor and the evenness."""
