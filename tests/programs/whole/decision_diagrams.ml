type bdd = One | Zero | Node of bdd*int*int*bdd
let id = function Node(_,_,i,_) -> i | Zero -> 0 | One -> 1
let count = ref 1
let size = ref 7
let table = ref (Array.make (!size+1) [])
let hash x y v = x lsl 1 + y + v lsl 2
let grow () =
  let old = !table in
  size := 2 * !size + 1; table := Array.make (!size+1) [];
  for n = 0 to Array.length old - 1 do
    List.iter (function Node(l,v,_,h) as n -> let i = hash (id l) (id h) v land !size in (!table).(i) <- n :: !table.(i)
                      | _ -> assert false) old.(n)
  done
let node low v high =
  if id low = id high then low else
  let i = hash (id low) (id high) v land !size in
  let rec look = function
    | [] -> let n = Node(low, v, (incr count; !count), high) in
            !table.(i) <- n :: !table.(i); if !count > !size then grow (); n
    | Node(l,v',_,h) as n :: _ when v = v' && id l = id low & id h = id high -> n
    | _ :: rest -> look rest in
  look !table.(i)
let var v = node Zero v One
let combine op =
  let memo = Hashtbl.create 97 in
  let top = function Node(_,v,_,_) -> v | Zero|One -> max_int in
  let split v = function Node(l,w,_,h) when w = v -> l, h | n -> n, n in
  let rec go a b = match a, b with
    | (Zero|One), (Zero|One) -> if op (a = One) (b = One) then One else Zero
    | _ -> try Hashtbl.find memo (id a, id b) with Not_found ->
      let v = min (top a) (top b) in
      let (al, ah), (bl, bh) = split v a, split v b in
      let r = node (go al bl) v (go ah bh) in Hashtbl.add memo (id a, id b) r; r in go
let xor = combine (<>) and conj = combine (&&) and disj = combine (or)
let rec majority k i n = if k = 0 then One else if i = n then Zero else disj (conj (var i) (majority (k-1) (i+1) n)) (majority k (i+1) n)
let rec eval b vars = match b with Zero -> false | One -> true | Node(l,v,_,h) -> eval (if vars.(v) then h else l) vars
let seed = ref 0
let random() = seed := !seed * 25173 + 17431; !seed land 16 > 0
let () = let f = xor (majority 4 0 7) (var 3) in
  for _ = 1 to 30 do print_char (if eval f (Array.init 7 (fun _ -> random())) then 'T' else '.') done;
  Printf.printf " %d nodes, root %d, %d\n" !count (id f) !seed
