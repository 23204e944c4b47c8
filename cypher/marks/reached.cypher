// The furthest slice that any job has reached. A change beyond it touches nothing.
// Names nobody.
MATCH (progress:Progress)
RETURN max(progress.slice) AS slice
