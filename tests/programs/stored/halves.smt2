(declare-sort Loc 0) (declare-const s Loc) (declare-const f Loc)
(define-fun init_main ((pc Loc) (x^0 Int)) Bool (cfg_init pc s true))
(define-fun next_main ((pc Loc) (x^0 Int) (pc1 Loc) (x^post Int)) Bool
  (or (cfg_trans2 pc s pc1 f (>= x^post 0))
      (cfg_trans2 pc f pc1 f (and (distinct x^0 0) (= x^post (div x^0 2))))))
