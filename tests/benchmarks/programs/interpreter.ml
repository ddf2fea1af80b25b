type expr =
  | Number of int
  | Name of string
  | Operation of char * expr * expr
  | If of expr * expr * expr
  | Function of string * string * expr
  | Call of expr * expr

type value = Int of int | Closure of string * string * expr * (string * value) list

let rec eval env = function
  | Number n -> Int n
  | Name name -> List.assoc name env
  | Operation (operator, a, b) -> (
      match (operator, eval env a, eval env b) with
      | '+', Int a, Int b -> Int (a + b)
      | '-', Int a, Int b -> Int (a - b)
      | '<', Int a, Int b -> Int (if a < b then 1 else 0)
      | _ -> failwith "not a number")
  | If (test, yes, no) -> if eval env test = Int 0 then eval env no else eval env yes
  | Function (self, parameter, body) -> Closure (self, parameter, body, env)
  | Call (f, argument) -> (
      match eval env f with
      | Closure (self, parameter, body, saved) as closure ->
        eval ((parameter, eval env argument) :: (self, closure) :: saved) body
      | Int _ -> failwith "not a function")

let () =
  let less n = Call (Name "fib", Operation ('-', Name "n", Number n)) in
  let fib = Function ("fib", "n", If (Operation ('<', Name "n", Number 2), Name "n", Operation ('+', less 1, less 2))) in
  match eval [] (Call (fib, Number 31)) with Int n -> Printf.printf "%d\n" n | Closure _ -> ()
