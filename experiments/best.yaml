name: best
