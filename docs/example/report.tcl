proc grade {score} {
    if {$score >= 50} {
        return pass
    } elseif {$score >= 90} {
        return distinction
    }
    return fail
}
