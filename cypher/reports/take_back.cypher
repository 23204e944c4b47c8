// Removes a regrading.
MATCH (regrading:Regrading {number: $number}) DELETE regrading
