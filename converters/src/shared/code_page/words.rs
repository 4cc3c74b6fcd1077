//! Recognizes a few words of Japanese, Chinese, Korean or Russian.

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251};

/// With more bytes outside ASCII than this, statistics do better.
const MOST_BYTES: usize = 48;
/// Longer texts in Greek or Hebrew would pass for Russian too, and statistics know them.
const MOST_RUSSIAN_BYTES: usize = 8;

/// Frequent characters, and those of the names of parts and measures. GBK and EUC-KR use the same
/// bytes, so only the rarity of what comes out tells them apart.
const COMMON_HANZI: &str = "\
    的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里\
    用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日\
    者意无力它与长把机十民第公此已工使情明性知全三又关点正业外将两高间由问很最重并物手应向头文体美相见被\
    利什二等产或新己制身果加西月话合回特代内信表化老给世位次度门任常先海通教原东声提立及比员解水名真论处\
    走义各入几口认条平系气题活更别打女变四神总何电数安少报才结反受目太量再感建务做接必场件计管期市直资命\
    山金指克许统区保至队形社便空决治展马科司五基眼书非则听白界达光放强即像难且权思王象完设式色路记南品住\
    告类求据程北边张该交规万取拉格望觉术领共确传师观清今切院让识候带导争运飞风步改收根干造言联持组每车极\
    林服快办议往元英士证近失转令准布始存未远台单影具罗字爱流备连调深商算质团集百需价花华城石级整离况亚请\
    技际约示复息究线似火断精满支视消越器容照须九增研写称功包片易早除找装广显标图念引首局突专号尽另周较注\
    语仅考落青随选列红响推势参希古构房半节土投案黑维划致足态护七兴孩验责星够章音志底站例防供效续施留型料\
    终答紧黄绝奇察母京段依批群项按米围江织双客纪采举父密低朋友止细千值仍男钱破网热助育属坐限速否毛状率独\
    球普弹校创假久错承印晚试拿预益阳若微继送急简获左右角圆宽厚径孔盖盒齿轮螺丝壳架板轴柱钉槽壁墙窗桌尺寸\
    测零模材钢铁铝木蓝绿顶侧圈环杯箱锁垫汉欢迎谢";
const COMMON_HANGUL: &str = "\
    이다의는에을를하가고지한로기서은사도리자대어시인나아수정일해부적상전보있제구들그국라주장으니만것과여\
    성게소동면스원화우문마내요무경위신조생비유계세실연공되미거관치중모학방개오발간용물선회드트러분영진할\
    었했와없각식저명행체터야음말데안산금같결업본작통단민당재법및또교운두호크력바형속차반길높너폭께름품판\
    색글녕합습입테프블볼파포표피핀료토타축측출설변값폴코커케레르루랑람감강날남늘더디래린링멍못박받버번벽\
    북빨삼새손순심쪽창책처초총최추층컵키태평함환후울육칠팔백천브뚜껑닥델";

/// The code page in which a short `sample` makes sense. `detected`, the guess by statistics, breaks ties.
pub(super) fn recognize(sample: &[u8], detected: &'static Encoding) -> Option<&'static Encoding> {
    let length = sample.iter().filter(|byte| !byte.is_ascii()).count();
    if length > MOST_BYTES {
        return None;
    }
    if is_japanese(sample) {
        return Some(SHIFT_JIS);
    }
    let chinese = share(sample, GBK, 0xd7, COMMON_HANZI);
    let korean = share(sample, EUC_KR, 0xc8, COMMON_HANGUL);
    let is_korean = korean > chinese || korean == chinese && detected == EUC_KR;
    let (encoding, share) = if is_korean { (EUC_KR, korean) } else { (GBK, chinese) };
    if share < 1.0 && length <= MOST_RUSSIAN_BYTES && is_russian(sample) {
        return Some(WINDOWS_1251);
    }
    let is_enough = if detected.is_single_byte() && length > 4 { share > 0.5 } else { share >= 0.5 };
    (is_enough && (share == 1.0 || detected != WINDOWS_1251)).then_some(encoding)
}

/// The characters of two bytes, each with the byte after it, unless one lacks its second byte.
fn pairs(sample: &[u8]) -> Option<Vec<([u8; 2], u8)>> {
    let (mut bytes, mut pairs) = (sample.iter().copied().peekable(), Vec::new());
    while let Some(lead) = bytes.find(|byte| !byte.is_ascii()) {
        pairs.push(([lead, bytes.next()?], *bytes.peek()?));
    }
    Some(pairs)
}

/// Whether it is all kana, punctuation and everyday kanji, and no accented letter that starts a Latin word.
fn is_japanese(sample: &[u8]) -> bool {
    let is_everyday = |&([lead, trail], next): &([u8; 2], u8)| {
        matches!(lead, 0x81..=0x83 | 0x88..=0x98)
            && !(trail.is_ascii_lowercase() && next.is_ascii_lowercase())
    };
    pairs(sample).is_some_and(|pairs| pairs.iter().all(is_everyday))
        && !SHIFT_JIS.decode_without_bom_handling(sample).1
}

/// The share of the letters that are `common`. It is zero unless all are in the block of everyday
/// letters, whose first bytes run from 0xB0 to `last_lead`.
fn share(sample: &[u8], encoding: &'static Encoding, last_lead: u8, common: &str) -> f64 {
    let mut letters = pairs(sample).unwrap_or_default();
    letters.retain(|(pair, _)| !matches!(pair, [0xa1 | 0xa3, 0xa1..=0xfe]));
    let is_everyday = |[lead, trail]: [u8; 2]| (0xb0..=last_lead).contains(&lead) && trail > 0xa0;
    if letters.is_empty() || !letters.iter().all(|&(pair, _)| is_everyday(pair)) {
        return 0.0;
    }
    let is_common = |pair: &[u8]| common.contains(&*encoding.decode_without_bom_handling(pair).0);
    letters.iter().filter(|(pair, _)| is_common(pair)).count() as f64 / letters.len() as f64
}

/// Whether each word outside ASCII is all Cyrillic, with no capital but its first letter.
fn is_russian(sample: &[u8]) -> bool {
    let text = WINDOWS_1251.decode_without_bom_handling(sample).0;
    let is_small = |letter: char| matches!(letter, 'а'..='я' | 'ё');
    let is_word = |word: &str| {
        let rest = word.strip_prefix(|first| matches!(first, 'А'..='Я')).unwrap_or(word);
        rest.chars().all(is_small)
    };
    // A backslash and the letter after it are an escape.
    let text = text.replace("\\n", " ").replace("\\t", " ");
    let words = text.split(|it: char| it.is_ascii() && !it.is_ascii_alphabetic());
    words.filter(|word| !word.is_ascii()).all(is_word)
}
