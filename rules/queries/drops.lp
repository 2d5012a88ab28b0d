% Reports the terms that a step drops, in the names from before it. Only exploration loads this, for queries.

note(S, drops(F, Arguments)) :- before(S, row(F), (V, Arguments)), not name(S, V, _), loss(S, dropped).
