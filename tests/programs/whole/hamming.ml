open Printf
type 'a lcons = Cons of 'a * 'a lcons Lazy.t
let rec map f l = lazy (match Lazy.force l with Cons (x, r) -> Cons (f x, map f r))
let rec merge cmp a b = lazy begin
  match a, b with lazy (Cons (x, a')), lazy (Cons (y, b')) ->
    let c = cmp x y in
    if c = 0 then Cons (x, merge cmp a' b')
    else if c < 0 then Cons (x, merge cmp a' b) else Cons (y, merge cmp a b')
  end
let base = 1_000_000_000_000_000_000L
let ( % ) = Int64.rem and ( /! ) = Int64.div and ( *! ) = Int64.mul and ( +! ) = Int64.add
let mul n (lo, hi) = let p = n *! lo in p % base, n *! hi +! p /! base
let cmp (a, ah) (b, bh) = if ah < bh then -1 else if ah > bh then 1 else compare a b
let pr = function (lo, 0L) -> printf "%Ld\n" lo | (lo, hi) -> printf "%Ld%018Ld\n" hi lo
let rec hamming = lazy (Cons ((999_999_999_999_999L, 0L), merge cmp ham2 (merge cmp ham3 ham5)))
and ham2 = lazy (Lazy.force (map (mul 2L) hamming))
and ham3 = lazy (Lazy.force (map (mul 3L) hamming))
and ham5 = lazy (Lazy.force (map (mul 5L) hamming))
let rec iter_interval f l (start, stop) =
  if stop = 0 then () else
  let lazy (Cons (x, rest)) = l in
  if start <= 0 then f x;
  iter_interval f rest (start-1, stop-1)
;;
iter_interval pr hamming (0, 4);;
iter_interval pr hamming (140, 145)
let rec fibs = lazy (Cons (0, lazy (Cons (1, sums fibs (tail fibs)))))
and tail s = let Cons (_, t) = Lazy.force s in t
and sums a b = lazy (let Cons (x, a) = Lazy.force a and Cons (y, b) = Lazy.force b in Cons (x + y, sums a b))
let () = iter_interval (printf "%d ") fibs (85, 95)
