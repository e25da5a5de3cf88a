"""`replan`: a new plan that keeps the past of an old one, and changes little."""
