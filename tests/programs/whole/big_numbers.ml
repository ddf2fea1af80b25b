let base = 10000
let rec norm c = function [] -> if c = 0 then [] else c mod base :: norm (c / base) [] | d :: r -> let s = d + c in s mod base :: norm (s / base) r
let rec zip a b = match a, b with [], l | l, [] -> l | x::a, y::b -> x+y :: zip a b
let add a b = norm 0 (zip a b)
let scale k a = norm 0 (List.map (( * ) k) a)
let mul a b = List.fold_right (fun d acc -> add (scale d a) (0 :: acc)) b []
let rec pow a = function 0 -> [1] | n when n land 1 = 1 -> mul a (pow a (n-1)) | n -> let h = pow a (n/2) in mul h h
let show n = match List.rev n with [] -> "0" | h :: t -> string_of_int h ^ String.concat "" (List.map (Printf.sprintf "%04d") t)
let rec fact n = if n = 0 then [1] else scale n (fact (n-1))
let digits_of_e n =
  let a = Array.make (n + 5) 1 in
  "2." ^ String.init n (fun _ ->
    let carry = ref 0 in
    for i = Array.length a - 1 downto 0 do let x = a.(i) * 10 + !carry in a.(i) <- x mod (i+2); carry := x / (i+2) done;
    Char.unsafe_chr (48 + !carry))
let rec gcd a b = if b == 0 then abs a else gcd b (a mod b)
type ratio = { num : int; den : int }
let (//) n d = if d = 0 then raise Division_by_zero else let g = gcd n d * compare d 0 in { num = n / g; den = d / g }
let (+/) a b = (a.num * b.den + b.num * a.den) // (a.den * b.den)
let roman n = snd (List.fold_left (fun (n, s) (v, r) -> n mod v, s ^ String.concat "" (List.init (n / v) (Fun.const r))) (n, "")
  [1000,"M"; 900,"CM"; 500,"D"; 400,"CD"; 100,"C"; 90,"XC"; 50,"L"; 40,"XL"; 10,"X"; 9,"IX"; 5,"V"; 4,"IV"; 1,"I"])
;;
print_endline (show (fact 40));
print_endline (show (pow [7] 77));
print_endline (digits_of_e 40);
let h = List.fold_left (fun s i -> s +/ 1 // -i) (0 // 1) (List.init 20 succ) in
Printf.printf "%d/%d %s\n" h.num h.den (roman 1994);
try ignore (1 // 0) with e -> print_endline (Printexc.to_string e)
