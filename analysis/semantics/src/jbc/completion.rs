//! Completion of opcodes, and of the labels of the method.

use cutaway_syntax::SyntaxKind;
use cutaway_syntax::jbc::opcode::Opcode;

use super::describe::meaning;
use super::method::{Instruction, Method, method_of};
use crate::cursor::Cursor;
use crate::db::Db;
use crate::{CompletionKind, Suggestion, Suggestions};

/// Those that are supported, without the wide forms.
const MNEMONICS: &str = "aconst_null aload aload_0 aload_1 aload_2 aload_3 areturn astore astore_0 astore_1 astore_2 \
    astore_3 bipush dup dup2 dup2_x1 dup2_x2 dup_x1 dup_x2 goto i2b i2c i2s iadd iand iconst_0 iconst_1 iconst_2 \
    iconst_3 iconst_4 iconst_5 iconst_m1 idiv if_acmpeq if_acmpne if_icmpeq if_icmpge if_icmpgt if_icmple if_icmplt \
    if_icmpne ifeq ifge ifgt ifle iflt ifne ifnonnull ifnull iinc iload iload_0 iload_1 iload_2 iload_3 imul ineg ior \
    irem ireturn ishl ishr istore istore_0 istore_1 istore_2 istore_3 isub iushr ixor ldc lookupswitch new nop pop \
    pop2 return sipush swap tableswitch";

pub(super) fn completions(db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
    use SyntaxKind::*;
    let word = cursor.word(|letter| letter.is_alphanumeric() || "_$.'".contains(letter))?;
    let method = method_of(db, cursor.item(db, cursor.parsed.item_at(cursor.offset)?));
    let is_code = (cursor.touched_token())
        .is_none_or(|it| !matches!(it.kind(), Comment | JbcClassLine | JbcMethodLine | JbcHandlersLine | JbcStrayLine));
    let defines_label = cursor.parsed.text()[word.range.end().into()..].starts_with(':');
    if !is_code || defines_label || method.declared_class.is_some() {
        return None;
    }
    let previous = cursor.token_before(word.range.start()).map(|(_, token)| token);
    let is_case = previous.is_some_and(|it| it.kind() == Colon && it.parent().is_some_and(|it| it.kind() == JbcCase));
    let statement = cursor.line_before(word.range.start()).rsplit(':').next()?.trim();
    let is_jump =
        matches!(Opcode::from_mnemonic(statement), Some(Opcode::Goto | Opcode::If(..) | Opcode::IfCompare(..)));
    if is_case || is_jump {
        return Some(
            word.suggest(method.labels.iter().map(|it| Suggestion::new(it.name.clone(), CompletionKind::Label))),
        );
    }
    let mnemonics = MNEMONICS.split(' ').filter(|mnemonic| word.starts(mnemonic));
    statement.is_empty().then(|| word.suggest(mnemonics.filter_map(|mnemonic| suggestion(method, mnemonic))))
}

fn suggestion(method: &Method, mnemonic: &str) -> Option<Suggestion> {
    let opcode = Opcode::from_mnemonic(mnemonic)?;
    let with = |constant: i32, local: u16| {
        let (jumps, range) = Default::default();
        meaning(method, &Instruction { opcode: Some(opcode), mnemonic: mnemonic.into(), constant, local, jumps, range })
    };
    let (operands, meaning) = match opcode {
        Opcode::Constant(Some(constant)) => ("", with(constant, 0)?),
        Opcode::Load(_, Some(local)) | Opcode::Store(_, Some(local)) => ("", with(0, local)?),
        Opcode::Constant(None) | Opcode::PoolConstant => (" N", "pushes N".to_owned()),
        Opcode::Load(kind, None) => (" N", format!("pushes the {} in local N", kind.name())),
        Opcode::Store(kind, None) => (" N", format!("pops the {} on top into local N", kind.name())),
        Opcode::Increment => (" N, K", "adds K to local N".to_owned()),
        Opcode::Goto | Opcode::If(..) | Opcode::IfCompare(..) => (" label", with(0, 0)?),
        _ => ("", with(0, 0)?),
    };
    let explanation = format!("{}{}.", meaning[..1].to_uppercase(), &meaning[1..]);
    let detail = Some(format!("{mnemonic}{operands}"));
    Some(Suggestion { detail, ..Suggestion::explained(mnemonic, CompletionKind::Instruction, &explanation) })
}
