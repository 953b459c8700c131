<sdf3><applicationGraph><csdf>
<actor name="cut"><port name="i" type="in" rate="2*1"/><port name="o" type="out" rate="1"/></actor>
<actor name="glue"><port name="i" type="in" rate="2"/><port name="o" type="out" rate="2"/></actor>
<channel name="parts" srcActor="cut" srcPort="o" dstActor="glue" dstPort="i"/>
<channel name="back" srcActor="glue" srcPort="o" dstActor="cut" dstPort="i" initialTokens="2"/>
</csdf><csdfProperties>
<actorProperties actor="cut"><processor><executionTime time="5"/></processor></actorProperties>
<actorProperties actor="glue"><processor><executionTime time="7"/></processor></actorProperties>
</csdfProperties></applicationGraph></sdf3>
