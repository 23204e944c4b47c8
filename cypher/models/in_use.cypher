// Which of the names that a new model would drop are still used by a stored fact.
RETURN [name IN $channels WHERE EXISTS { (:Contact {channel: name}) }] AS channels,
       [name IN $observables WHERE EXISTS { (:Activity {observable: name}) }] AS observables,
       [name IN $tasks WHERE EXISTS { (:Judgement {task: name}) }] AS tasks,
       [name IN $kinds WHERE EXISTS { ()-[tie:DECLARED_TIE {kind: name}]->() WHERE tie.alpha IS NULL }] AS kinds,
       [name IN $profiles WHERE EXISTS { (:Spell {profile: name}) } OR EXISTS { (:Cell {profile: name}) }] AS profiles
